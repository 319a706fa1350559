#lang sicp
(#%provide area)
(define (times a b) (* a b))
(define (area side) (times side side))
