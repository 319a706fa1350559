(define types
  `((serious ,condition-type:serious-condition) (error ,condition-type:error) (simple ,condition-type:simple-error)
    (arithmetic ,condition-type:arithmetic-error) (by-zero ,condition-type:divide-by-zero)
    (variable ,condition-type:variable-error) (unbound ,condition-type:unbound-variable)
    (unassigned ,condition-type:unassigned-variable) (datum ,condition-type:illegal-datum)
    (inapplicable ,condition-type:inapplicable-object) (out-of-range ,condition-type:datum-out-of-range)
    (bad-range ,condition-type:bad-range-argument) (wrong-type ,condition-type:wrong-type-datum)
    (argument ,condition-type:wrong-type-argument) (arity ,condition-type:wrong-number-of-arguments)
    (file ,condition-type:file-error) (file-operation ,condition-type:file-operation-error)))

(define (caught-by? type thunk)
  (eq? 'caught
       (call/cc
        (lambda (return)
          (ignore-errors (lambda () (bind-condition-handler (list type) (lambda (condition) (return 'caught)) thunk)))))))

(define (describe thunk . fields)
  (write-line (list (filter-map (lambda (entry) (and (caught-by? (cadr entry) thunk) (car entry))) types)
                    (map (lambda (field) (access-condition (ignore-errors thunk) field)) fields))))

(describe (lambda () (error "too large:" 1 "b")) 'message 'irritants)
(describe (lambda () (/ 1 0)) 'operator 'operands)
(describe (lambda () nowhere) 'location)
(describe (lambda () (letrec ((a b) (b 1)) a)) 'location)
(describe (lambda () (car 1)) 'datum 'operand)
(describe (lambda () (vector-ref (vector 1) 1)) 'datum 'operand)
(describe (lambda () (vector-ref (vector 1) -1)) 'datum)
(describe (lambda () (hash-table-ref (make-equal-hash-table) 'key)) 'datum)
(describe (lambda () ((lambda (x) x))))
(describe (lambda () (1 2)) 'datum)
(describe (lambda () (open-input-file "nowhere")))
(describe (lambda () (raise 'anything)) 'object)
(describe (lambda () (assert #f)))
(describe (lambda () (error:bad-range-argument 1 'f)) 'datum 'operator 'operand)
(describe (lambda () (error:wrong-type-argument 1 "list" 'f)) 'datum 'operator 'operand)
(write-line (ignore-errors (lambda () 'fine)))

;; A handler that returns declines, and the next one is tried.
(write-line (guard (payload (#t payload))
              (bind-condition-handler '() (lambda (condition) (write-line 'declined)) (lambda () (raise 'outer)))))

;; A program's own types.
(define failure
  (make-condition-type 'failure condition-type:error '(expected actual)
                       (lambda (condition port)
                         (write-string "expected " port)
                         (write (access-condition condition 'expected) port))))
(define fail (condition-signaller failure '(actual expected) standard-error-handler))
(define failed (ignore-errors (lambda () (fail 1 (list 2)))))
(write-condition-report failed (current-output-port))
(newline)
(write-line (list (and ((condition-predicate failure) failed) #t) ((condition-predicate failure) 1)
                  ((condition-accessor failure 'actual) failed) (eq? (condition/type failed) failure)
                  (condition-type? failure) (condition-type/field-names failure) (and (condition-type/error? failure) #t)
                  (and (memq condition-type:error (condition-type/generalizations failure)) #t)
                  (eq? failed (ignore-errors (lambda () (error failed))))))

(define remark (make-condition-type 'remark #f '() "just a remark"))
(define remarked (call/cc (lambda (k) ((condition-constructor remark '()) k '()))))
(bind-condition-handler (list remark)
                        (lambda (condition) (write-line (condition/report-string condition)))
                        (lambda () (signal-condition remarked) (write-line 'carried-on)))

;; Restarts.
(write-line
 (bind-condition-handler (list condition-type:error)
                         (lambda (condition)
                           (write-line (restart/name (car (condition/restarts condition))))
                           (invoke-restart (find-restart 'use-instead) 5))
                         (lambda ()
                           (+ 1 (call/cc (lambda (k) (with-restart 'use-instead "Use it." k #f (lambda () (car 1)))))))))
(with-simple-restart 'skip "Skip it." (lambda () (invoke-restart (car (bound-restarts))) (write-line 'never)))

;; The thunk runs when the extent has been left.
(define depth (make-parameter 'outside))
(write-line (call/cc (lambda (k)
                       (write-line (list (continuation? k) (continuation? car)))
                       (parameterize ((depth 'inside))
                         (dynamic-wind list
                                       (lambda () (list (within-continuation k (lambda () (write-line 'thunk) (depth)))))
                                       (lambda () (write-line 'left)))))))
