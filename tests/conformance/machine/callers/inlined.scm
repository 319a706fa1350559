; The call of middle is waiting, and that of inner is a tail call. At -O2 all three procedures are inlined.
(define (inner x) (car x))
(define (middle x) (inner x))
(define (outer x) (+ 1 (middle x)))
(display (outer 5))
