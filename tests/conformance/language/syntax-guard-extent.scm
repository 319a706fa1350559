; not MIT: it tests the clauses before it has left the body
(define (show x) (write x) (newline))
(define (traced thunk) (dynamic-wind (lambda () (display "in ")) thunk (lambda () (display "out "))))

; The clauses run outside the body, and an object that they decline is raised again inside it.
(show (guard (e (#t (display "clause ") e)) (traced (lambda () (raise 1)))))
(show (with-exception-handler
       (lambda (e) 10)
       (lambda () (guard (e (#f 'never)) (traced (lambda () (+ 1 (raise-continuable 'ask))))))))
