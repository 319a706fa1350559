; 3:18 g, 5:10 h, 4:13 h, 6:1
(define (f x) (display "") (raise 'oops))
(define (g) (+ 1 (f 1)))
(define (h) (guard (e ((string? e) 0))
    (+ 1 (g))))
(h)
