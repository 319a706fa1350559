; Calls: tree recursion, and linear recursion that goes deep.
(define size 320)

(define (fib n)
  (if (< n 2)
      n
      (+ (fib (- n 1)) (fib (- n 2)))))

(define (ackermann m n)
  (cond ((= m 0) (+ n 1))
        ((= n 0) (ackermann (- m 1) 1))
        (else (ackermann (- m 1) (ackermann m (- n 1))))))

(define (ways-to-pay amount coins)
  (cond ((= amount 0) 1)
        ((or (< amount 0) (null? coins)) 0)
        (else (+ (ways-to-pay amount (cdr coins))
                 (ways-to-pay (- amount (car coins)) coins)))))

(define (count-up from to)
  (if (> from to)
      '()
      (cons from (count-up (+ from 1) to))))

(define (add-up numbers)
  (if (null? numbers)
      0
      (+ (car numbers) (add-up (cdr numbers)))))

(define (run rounds total)
  (if (= rounds 0)
      total
      (run (- rounds 1)
           (+ total
              (fib (+ 24 (remainder rounds 2)))
              (ackermann 3 6)
              (ways-to-pay (+ 200 (remainder rounds 7)) '(50 25 10 5 1))
              (add-up (count-up 1 (+ 50000 rounds)))))))

(display (run size 0))
