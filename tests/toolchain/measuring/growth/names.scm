; A program with an n of its own, and macros that pass an n on, bind one and mention the global one.
(define n 3)
(define (count-down k) (if (= k 0) 'done (count-down (- k 1))))
(define (count-from-n) (count-down n))
(define-syntax twice (syntax-rules () ((_ form ...) (begin form ... form ...))))
(define-syntax after-n (syntax-rules () ((_ k) (begin (count-down n) (count-down k)))))
(define-syntax with-two (syntax-rules () ((_ name form) (let ((name 2)) form))))
