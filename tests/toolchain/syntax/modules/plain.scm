(display "plain")
(define (double x) (* 2 x))
(define-syntax twice (syntax-rules () ((_ f x) (f (f x)))))
