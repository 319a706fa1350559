;;; Continuations, dynamic-wind, exception handlers, parameters and multiple values.
;;;
;;; An extent is one immutable value that holds the winds, the handlers and the parameter bindings in force.

(define true #t)
(define false #f)

(define (constant-procedure value)
  (lambda ignored value))

(define (call-with-values producer consumer)
  (%check-procedure 'call-with-values 1 producer consumer)
  (apply consumer (%values->list (producer))))

(define with-values call-with-values)

;; Call thunk in another extent, and then return to the present one.
(define (%within extent thunk)
  (let ((outside (%extent)))
    (%set-extent! extent)
    (let ((result (thunk)))
      (%set-extent! outside)
      result)))

;; Move to another extent, running the after and before thunks that lie between.
(define (%travel! destination)
  (let loop ((route (%route destination)))
    (cond ((null? route) (%set-extent! destination))
          (else (%set-extent! (caar route))
                ((cdar route))
                (loop (cdr route))))))

(define (call-with-current-continuation receiver)
  (%check-procedure 'call-with-current-continuation 1 receiver)
  (let ((extent (%extent)))
    (%call/cc
     (lambda (resume)
       (define (continuation . results)
         (if (not (eq? extent (%extent)))
             (%travel! extent))
         (resume (%list->values results)))
       (receiver continuation)))))

(define call/cc call-with-current-continuation)
(define call-with-escape-continuation call-with-current-continuation)

;; Go to a continuation's extent, call the thunk there, and give its values to the continuation.
(define (within-continuation continuation thunk)
  (%check-continuation 'within-continuation 1 continuation)
  (%check-procedure 'within-continuation 2 thunk)
  (%set-extent! (%extent-with-arrival (lambda () (call-with-values thunk continuation))))
  (continuation))

(define (dynamic-wind before thunk after)
  (%check-procedure 'dynamic-wind 1 before thunk after)
  (before)
  (let ((result (%within (%extent-with-wind before after) thunk)))
    (after)
    result))

(define (exit #!optional status)
  (%travel! (%outermost-extent))
  (emergency-exit status))

;;; Exceptions

(define (with-exception-handler handler thunk)
  (%check-procedure 'with-exception-handler 1 handler thunk)
  (%within (%extent-with-handler handler) thunk))

;; The machine calls this in place of an operation that has raised an error, if there is a handler. It never returns.
(define (%signal payload)
  ((%take-handler!) payload)
  (%handler-returned payload))

(define (raise-continuable payload)
  (%within (%extent)
           (lambda () ((or (%take-handler!) raise) payload))))

;;; Parameters

(define (make-parameter value #!optional converter)
  (define initial
    (cond ((default-object? converter) value)
          (else (%check-procedure 'make-parameter 2 converter)
                (converter value))))
  (define (parameter)
    (%parameter-value parameter initial))
  (%register-parameter! parameter (if (default-object? converter) #f converter)))

(define (%parameterize parameters settings thunk)
  (define (convert parameter setting)
    ((or (%parameter-converter parameter) identity) setting))
  (%within (%extent-with-bindings parameters (map convert parameters settings)) thunk))

;;; Procedures that programs for MIT Scheme call. They do nothing here: there are no threads and no optional libraries.

(define (without-interrupts thunk)
  (%check-procedure 'without-interrupts 1 thunk)
  (thunk))

(define (load-option name)
  (void))
