; Two calls take turns to wait, a thousand times each. The call of same has returned, so its label is not listed.
(define (same x) (if (pair? x) (same (car x)) x))
(define (up n) (if (= (same n) 0) (car n) (+ 1 (down n))))
(define (down n) (+ 1 (up (- n 1))))
(up 1000)
