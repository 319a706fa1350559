(define uses 0)
(define (rem a b) (set! uses (+ uses 1)) (display uses) (remainder a b))
