; The operations of written-in-scheme.rm.
(define (triangle n)
  (if (= n 0) 0 (+ n (triangle (- n 1)))))
(define (abs n) (list 'replaced n))
