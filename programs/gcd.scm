; Euclid's algorithm. The call is a tail call, so the stack does not grow.
(define (euclid a b)
  (if (= b 0)
      a
      (euclid b (remainder a b))))

(euclid 206 40)
(euclid 832040 514229)
