;;; MIT Scheme's condition system: handlers that are chosen by a condition's type, new types, and restarts.

(define condition-type:serious-condition (%condition-type 'serious-condition))
(define condition-type:error (%condition-type 'error))
(define condition-type:simple-error (%condition-type 'simple-error))
(define condition-type:arithmetic-error (%condition-type 'arithmetic-error))
(define condition-type:divide-by-zero (%condition-type 'divide-by-zero))
(define condition-type:variable-error (%condition-type 'variable-error))
(define condition-type:unbound-variable (%condition-type 'unbound-variable))
(define condition-type:unassigned-variable (%condition-type 'unassigned-variable))
(define condition-type:illegal-datum (%condition-type 'illegal-datum))
(define condition-type:inapplicable-object (%condition-type 'inapplicable-object))
(define condition-type:datum-out-of-range (%condition-type 'datum-out-of-range))
(define condition-type:bad-range-argument (%condition-type 'bad-range-argument))
(define condition-type:wrong-type-datum (%condition-type 'wrong-type-datum))
(define condition-type:wrong-type-argument (%condition-type 'wrong-type-argument))
(define condition-type:wrong-number-of-arguments (%condition-type 'wrong-number-of-arguments))
(define condition-type:file-error (%condition-type 'file-error))
(define condition-type:file-operation-error (%condition-type 'file-operation-error))

;;; Handlers

;; The handler sees the conditions of the given types, or all if there are none. By returning, it declines one.
(define (bind-condition-handler types handler thunk)
  (%check-list 'bind-condition-handler 1 types)
  (for-each (lambda (type) (%check-condition-type 'bind-condition-handler 1 type)) types)
  (%check-procedure 'bind-condition-handler 2 handler thunk)
  (with-exception-handler
   (lambda (payload)
     (let ((condition (%as-condition payload)))
       (%condition-restarts condition (bound-restarts))
       (if (or (null? types) (any (lambda (type) (%has-type? condition type)) types))
           (handler condition))
       (%pass-on payload)))
   thunk))

;; Give a condition to the next handler. If there is none, it is an uncaught error, unless it was only signalled.
(define (%pass-on payload)
  (let ((handler (%take-handler!)))
    (cond (handler (handler payload))
          ((eq? payload (%parameter-value 'signalled #f)) (void))
          (else (raise payload)))))

(define (signal-condition condition)
  (%check-condition 'signal-condition 1 condition)
  (%within (%extent-with-bindings '(signalled) (list condition))
           (lambda () (%pass-on condition))))

;; This ends the run as an uncaught error does. The handlers have already declined the condition.
(define (standard-error-handler condition)
  (%check-condition 'standard-error-handler 1 condition)
  (if (%take-handler!)
      (standard-error-handler condition)
      (raise condition)))

;; The value of the thunk, or else the condition of the error that stopped it.
(define (ignore-errors thunk)
  (%check-procedure 'ignore-errors 1 thunk)
  (call/cc (lambda (return) (bind-condition-handler (list condition-type:error) return thunk))))

(define (write-condition-report condition port)
  (%check-condition 'write-condition-report 1 condition)
  (write-string (condition/report-string condition) port))

;;; A program's own types

;; The result takes a continuation, which is not used here, the restarts, and a value for each field that is named.
(define (condition-constructor type fields)
  (%check-fields 'condition-constructor type fields)
  (lambda (continuation restarts . settings)
    (let ((condition (%make-condition type fields settings))
          (reporter (%condition-reporter type)))
      (%condition-restarts condition (if (list? restarts) restarts (bound-restarts)))
      (cond ((string? reporter) (%set-report! condition reporter))
            (reporter (%set-report! condition (call-with-output-string (lambda (port) (reporter condition port))))))
      condition)))

(define (condition-signaller type fields default-handler)
  (%check-fields 'condition-signaller type fields)
  (%check-procedure 'condition-signaller 3 default-handler)
  (lambda settings
    (let ((condition (apply (condition-constructor type fields) #f 'bound-restarts settings)))
      (signal-condition condition)
      (default-handler condition))))

(define (condition-predicate type)
  (%check-condition-type 'condition-predicate 1 type)
  (lambda (object) (and (condition? object) (%has-type? object type))))

(define (condition-accessor type field)
  (%check-fields 'condition-accessor type (list field))
  (lambda (condition) (access-condition condition field)))

(define (%check-fields caller type fields)
  (%check-condition-type caller 1 type)
  (%check-list caller 2 fields)
  (for-each (lambda (field)
              (if (not (memq field (condition-type/field-names type)))
                  (%wrong-type caller 2 "among the type's fields" field)))
            fields))

;;; Restarts. There are only those that the program makes.

(define (bound-restarts)
  (%parameter-value 'restarts '()))

(define (condition/restarts condition)
  (%check-condition 'condition/restarts 1 condition)
  (%condition-restarts condition (bound-restarts)))

;; The reporter and the interactor are for MIT Scheme's prompt after an error, which schemec does not have.
(define (with-restart name reporter effector interactor thunk)
  (%check-procedure 'with-restart 3 effector)
  (%check-procedure 'with-restart 5 thunk)
  (%within (%extent-with-bindings '(restarts) (list (cons (%make-restart name effector) (bound-restarts))))
           thunk))

(define (with-simple-restart name reporter thunk)
  (%check-procedure 'with-simple-restart 3 thunk)
  (call/cc (lambda (return) (with-restart name reporter (lambda () (return (void))) #f thunk))))

(define (find-restart name)
  (find (lambda (restart) (eq? (restart/name restart) name)) (bound-restarts)))

(define (invoke-restart restart . arguments)
  (if (not (memq restart (bound-restarts)))
      (%wrong-type 'invoke-restart 1 "a restart that is in force" restart))
  (apply (%restart-effector restart) arguments))
