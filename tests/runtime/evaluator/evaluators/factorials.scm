(define (recursive n)
  (if (= n 1)
      1
      (* (recursive (- n 1)) n)))

(define (iterative n)
  (define (iter product counter)
    (if (> counter n)
        product
        (iter (* counter product) (+ counter 1))))
  (iter 1 1))
