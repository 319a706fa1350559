; limit passed
(define (double n) (display "\x1b;[2J\x0;]]> ") (double n))
(define (greeting) 'hello)
