; passed passed
(define (loop) (loop))
(define (double n) (* 2 n))
(loop)
(car 0)
(define (greeting) 'hello)
