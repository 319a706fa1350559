; 3:26 g, 4:24 h, 5:23 i, 6:1
(define (f x) (display "") (list (or #f (car x) 2)))
(define (g) (list (or #f (f 1) 2)))
(define (h) (+ 1 (case (g) ((1) 2) (else 3))))
(define (i) (- (cond ((h) => -) (else 3))))
(i)
