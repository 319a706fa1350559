; limit passed
(define (double n) (double n))
(define (greeting) 'hello)
