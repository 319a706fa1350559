; limit passed
(define (double n) (make-vector 100000000000 0))
(define (greeting) 'hello)
