; Each procedure has more values live across its calls than the book's compiler has registers to save.
(define (pause n) (if (> n 0) (pause (- n 1)) n))

(define (rotate n a b c d e f g h)
  (if (= n 0)
      (list a b c d e f g h)
      (begin (pause 1)
             (pause 1)
             (rotate (- n 1) b c d e f g h a))))
(display (rotate 11 1 2 3 4 5 6 7 8))

(define (in-one-branch often? a b c d e)
  (if often?
      (begin (if (pause 1) (list a b c d e) 0))
      (+ (* a a) (* b b) (* c c) (* d d) (* e e) (- a) (- b) (- c))))
(display (in-one-branch #t 1 2 3 4 5))

(define (first-of-four a b c) (list (pause 1) a b c))
(display (first-of-four 1 2 3))

(define (all-of-four) (+ (pause 1) (pause 2) (pause 3) (pause 4)))
(display (all-of-four))

(define (tak x y z)
  (if (< y x)
      (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y))
      z))
(display (tak 6 4 2))
