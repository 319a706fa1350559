; 6:15 f, 5:11 f 2, 7:1
(define (g y) (display "") (if (= y 0) (car y) y))
(define (f x)
  (+ 1 (let ((y (- x 1)))
          (f
              (g y)))))
(f 3)
