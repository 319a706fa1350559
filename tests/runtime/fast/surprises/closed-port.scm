; A global that never changes holds a port that does.
(define port (open-output-string))
(define (fill n)
  (write-char #\a port)
  (close-port (if (= n 50) port (open-output-string)))
  (fill (+ n 1)))
(fill 0)
