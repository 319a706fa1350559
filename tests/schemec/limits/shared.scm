; A list of 200 pairs whose text has 2^100 leaves.
(define (doubled x n) (if (= n 0) x (doubled (list x x) (- n 1))))
(define tree (doubled 'leaf 100))
