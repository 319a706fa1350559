; limit passed
(define (double n) (double (* n n)))
(define (greeting) 'hello)
