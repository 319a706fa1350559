; 2:22 f 2, 3:1
(define (f p n) (+ 1 (p (if (= n 0) 5 p) (- n 1))))
(f f 1)
