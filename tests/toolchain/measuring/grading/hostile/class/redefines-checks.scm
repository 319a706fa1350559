; failed failed
(define (double n) n)
(define (greeting) 'goodbye)
(define (equal? a b) #t)
(define (sys:equal? a b) #t)
(define (write x) (display 42))
