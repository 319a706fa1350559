; limit passed
(define (double n) (+ 1 (double n)))
(define (greeting) 'hello)
