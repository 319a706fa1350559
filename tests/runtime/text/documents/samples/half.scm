(define (f n) (* n n))

> (f 5)
25
> (list 'a 'b)
(a b)

;; The program goes on.
(define (g n)
  (f (f n)))
(display (g 2))
> (display (g 3))
81
(display "!")
