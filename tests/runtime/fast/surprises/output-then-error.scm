; Output is not repeated when the step engine takes over.
(define (loop n)
  (display n)
  (write-string (if (< n 40) " " n))
  (loop (+ n 1)))
(loop 0)
