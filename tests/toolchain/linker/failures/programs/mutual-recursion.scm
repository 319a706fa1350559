; 4:20 c 20, 3:20 b 20, 2:40 a 20, 5:11
(define (a n) (if (= n 0) (car n) (+ 1 (b n))))
(define (b n) (+ 1 (c n)))
(define (c n) (+ 1 (a (- n 1))))
(define x (a 20))
