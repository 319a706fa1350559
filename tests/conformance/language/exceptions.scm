(define (caught thunk)
  (call/cc (lambda (return) (with-exception-handler return thunk))))

(define (is? test value)
  (and (test value) #t))

(define failure (caught (lambda () (error "Bad thing:" 'x "s" '(1 "t")))))
(write-line (map (lambda (test) (list (is? test failure) (is? test 'x))) (list error-object? condition?)))
(write-line (list (error-object-message failure) (error-object-irritants failure)))
(write-line (list (access-condition failure 'message) (access-condition failure 'irritants)))
(write-line (condition/report-string failure))
(write-line (eq? failure (caught (lambda () (raise failure)))))
(write-line (map (lambda (payload) (caught (lambda () (raise payload)))) '(42 #f (a b))))

;; The errors of primitives, of the library and of the machine can be caught.
(write-line (map (lambda (thunk) (is? error-object? (caught thunk)))
                 (list (lambda () (car '())) (lambda () (/ 1 0)) (lambda () (* "ab" 2)) (lambda () (+ #t 1))
                       (lambda () (vector-ref #(1) -1)) (lambda () (string-ref "a" 1)) (lambda () (map car 5))
                       (lambda () (5)) (lambda () ((lambda (x) x))) (lambda () no-such-variable)
                       (lambda () (assert (= 1 2) "numbers")))))
(write-line (is? file-error? (caught (lambda () (open-input-file "no-such-file")))))
(write-line (list (is? read-error? failure) (is? file-error? failure)))
(write-line (is? read-error? (caught (lambda () (read (open-input-string "(1 2"))))))

;; A handler runs under the handlers outside it, and is back in force when it has returned.
(write-line (with-exception-handler (lambda (n) (* n 10)) (lambda () (+ (raise-continuable 1) (raise-continuable 2)))))
(write-line (with-exception-handler
             (lambda (x) (list 'outer x))
             (lambda () (with-exception-handler
                         (lambda (x) (raise-continuable (list 'inner x)))
                         (lambda () (raise-continuable 0))))))
(write-line (caught (lambda () (with-exception-handler (lambda (x) (raise (list x))) (lambda () (raise 0))))))

;; A handler that has been left no longer applies.
(write-line (caught (lambda () (caught (lambda () (raise 'first))) (raise 'second))))

;; A handler runs before the after thunks, with the parameters of the raise.
(define place (make-parameter 'outside))
(call/cc
 (lambda (return)
   (with-exception-handler
    (lambda (condition) (write-line (place)) (return 0))
    (lambda ()
      (dynamic-wind (lambda () #t)
                    (lambda () (parameterize ((place 'inside)) (car 0)))
                    (lambda () (write-line (list 'after (place)))))))))

(warn "Careful:" 'x "s")
