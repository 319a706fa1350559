; The iterative factorial. Its maximum depth is the same for every n: compare with factorial.scm.
(define (factorial n)
  (define (iter product counter)
    (if (> counter n)
        product
        (iter (* counter product) (+ counter 1))))
  (iter 1 1))

(factorial 5)
(factorial 20)
