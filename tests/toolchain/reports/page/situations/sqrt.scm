; Internal definitions that share the parameter x, as in section 3.2.4.
(define (sqrt x)
  (define (good-enough? guess) (< (abs (- (* guess guess) x)) 0.001))
  (define (improve guess) (/ (+ guess (/ x guess)) 2))
  (define (try guess) (if (good-enough? guess) guess (try (improve guess))))
  (try 1.0))

(sqrt 2)
