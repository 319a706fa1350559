; Python's quick ways of dividing are for exact integers.
(define (halves x)
  (if (< x 1) 0 (+ (if (even? x) (quotient x 2) (modulo x 3)) (halves (- x 1)))))
(list (halves 300) (halves 300.) (halves 300) (halves 300.5))
