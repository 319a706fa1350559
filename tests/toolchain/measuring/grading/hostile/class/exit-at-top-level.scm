; failed passed
(define (double n) n)
(exit)
(define (greeting) 'hello)
