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
