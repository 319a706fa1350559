; Every tenth trip round the loop fails and is caught, and the counts stay exact: 270 * 1 + 30 * 1000.
(define (try n)
  (guard (condition (#t 1000))
    (/ (remainder n 10) (remainder n 10))))
(define (loop n sum)
  (if (= n 0) sum (loop (- n 1) (+ sum (try n)))))
(loop 300 0)
