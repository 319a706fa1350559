; In mixed mode the definition is compiled and the lambda is interpreted, and each calls the other.
(define (twice f x) (f (f x)))
(twice (lambda (x) (twice (lambda (y) (* y 2)) x)) 1)
