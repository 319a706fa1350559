; error error
(define (double n) (* 2 n)
(define (greeting) 'hello)
