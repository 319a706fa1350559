(define (next) (if #t 0 'never))
(define (sum n total) (if (= n 0) total (sum (- n 1) (+ total (next)))))
(sum 100 0)
