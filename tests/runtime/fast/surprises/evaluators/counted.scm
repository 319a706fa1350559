(define (sum n) (if (= n 0) 0 (+ (counter 0) (sum (- n 1)))))
(sum 300)
