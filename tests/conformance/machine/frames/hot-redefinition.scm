; A global that has held a primitive for five hundred calls changes in the middle of the loop: 500 * 1 + 100 * -1.
(define (loop n sum)
  (if (= n 100) (set! abs -))
  (if (= n 0) sum (loop (- n 1) (+ sum (abs 1)))))
(loop 600 0)
