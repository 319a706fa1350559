; In how many ways can an amount be paid? Either the first kind of coin is used once more, or never again.
(define (ways amount coins)
  (cond ((= amount 0) 1)
        ((or (< amount 0) (null? coins)) 0)
        (else (+ (ways (- amount (car coins)) coins)
                 (ways amount (cdr coins))))))

(ways 100 '(50 25 10 5 1))
