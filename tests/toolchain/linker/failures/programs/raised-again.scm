; 3:18 g, 5:10 h, 4:13 h, 6:1
(define (f x) (display "") (car x))
(define (g) (+ 1 (f 1)))
(define (h) (guard (e (#t (display "tidy") (raise e)))
    (+ 1 (g))))
(h)
