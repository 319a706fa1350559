; A procedure that one place has called correctly many times is called wrongly from another.
(define (next n) (+ n 1))
(define (loop n)
  (if (< n 600)
      (loop (next n))
      (next n n)))
(loop 0)
