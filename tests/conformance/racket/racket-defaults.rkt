#lang racket
(define (factorial n [product 1])
  (if (= n 0) product (factorial (- n 1) (* n product))))
(factorial 5)
factorial

(define tolerance 0.5)
(define (settings guess [tolerance tolerance] [list (list guess tolerance)] . more)
  (define all (cons list more))
  all)
(settings 1)
(settings 1 #f)
(settings 1 2 3 4)
((λ ([x (begin (displayln "evaluated") 1)]) x) 2)
(define ((adder [n 1]) [m n]) (+ n m))
((adder))

(define (kind x)
  (case x [("+" "-") 'operator] [((1 2) #(3)) 'data] [(a 1) 'atom] [else 'other]))
(map kind (list (string #\+) (list 1 2) (vector 3) 'a 1.0))
