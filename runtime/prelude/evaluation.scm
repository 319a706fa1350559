; eval and load. A form runs as it would at top level, compiled or interpreted as the mode says.

(define (eval expression #!optional environment)
  (if (not (default-object? environment))
      (%check-environment environment))
  ((%form->thunk (list expression))))

; Each form is expanded only when the ones before it have run, so a file can load the macros that it uses.
(define (load file #!optional environment)
  (%run-forms (%read-program file) 'ok))

(define (%run-forms forms value)
  (if (%finish-loading? forms)
      value
      (%run-forms (cdr forms) ((%form->thunk forms)))))

; There is one top level, and every way of asking for an environment gives it.
(define (interaction-environment) user-initial-environment)
(define (nearest-repl/environment) user-initial-environment)
(define (environment . libraries) user-initial-environment)
(define (scheme-report-environment #!optional version) user-initial-environment)
(define (null-environment #!optional version) user-initial-environment)

;;; MIT Scheme's procedures on the variables of an environment

(define (environment-lookup environment name)
  (eval (%variable-name 'environment-lookup name) environment))

(define (environment-bound? environment name)
  (%check-environment environment)
  (%variable-name 'environment-bound? name)
  (guard (problem (else (not (eq? (%error-kind problem) 'unbound))))
    (eval name)
    #t))

(define (environment-assign! environment name value)
  (eval `(set! ,(%variable-name 'environment-assign! name) ',value) environment))

(define (environment-define environment name value)
  (eval `(define ,(%variable-name 'environment-define name) ',value) environment))

(define (%variable-name caller name)
  (if (symbol? name) name (%wrong-type caller 2 "a symbol" name)))
