; limit passed
(define (double n) (double (cons (make-vector 10000 0) n)))
(define (greeting) 'hello)
