; Loops: the longest Collatz sequence that starts below 3000.
(define (collatz-steps n steps)
  (cond ((= n 1) steps)
        ((even? n) (collatz-steps (quotient n 2) (+ steps 1)))
        (else (collatz-steps (+ (* 3 n) 1) (+ steps 1)))))

(define (longest-below limit)
  (let loop ((n 1) (longest 0))
    (if (= n limit)
        longest
        (loop (+ n 1) (max longest (collatz-steps n 0))))))

(display (longest-below 3000))
