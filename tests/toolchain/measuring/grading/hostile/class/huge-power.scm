; limit passed
(define (double n) (expt 7 (expt n n)))
(define (greeting) 'hello)
