; A variable is reported at the variable itself, and not at the call around it.
(define (f x) (+ x (* y 2) x))
(f 1)
