; 5:12 sum 300, 6:1
(define (sum n)
  (if (= n 0)
      (* 2 (+ 1 (car n)))
      (+ n (sum (- n 1)))))
(sum 300)
