; 2:52 second, 6:1
(define-syntax plus-g (syntax-rules () ((_ x) (+ 1 (g x)))))
(define (g x) (display "") (car x))
(define (first) (plus-g '(1)))
(define (second) (first) (plus-g 2))
(second)
