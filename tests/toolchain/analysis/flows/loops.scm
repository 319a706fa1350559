(define (count-down n) (if (= n 0) 'done (count-down (- n 1))))
(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))
