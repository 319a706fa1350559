; 5:22 outer, 6:1
(define (fail x) (display "") (error "no" x))
(define (loop n) (if (= n 0) (fail n) (loop (- n 1))))
(define (middle) (loop 5))
(define (outer) (+ 1 (middle)))
(outer)
