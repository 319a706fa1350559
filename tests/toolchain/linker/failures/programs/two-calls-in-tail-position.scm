; 4:8 choose, 5:1
(define (g x) (display "") (car x))
(define (choose x)
  (+ 1 (if x (g 1) (g 2))))
(choose #f)
