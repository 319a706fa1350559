; 4:18 g, 5:1
(define (same x) (display "") x)
(define (f) (same 1) (+ (same 2) missing (same 3)))
(define (g) (+ 1 (f)))
(g)
