; A name has the library's value until the program's own definition runs, and an old procedure calls the new one.
(define (use x) (square x))
(display (use 3))
(define (square x) 'mine)
(display (use 3))
(define (walk n) (if (= n 0) 'first (walk (- n 1))))
(define old-walk walk)
(define (walk n) 'second)
(display (list (old-walk 0) (old-walk 1)))
