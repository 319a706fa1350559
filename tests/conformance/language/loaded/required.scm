#lang sicp
(#%provide twice)
(displayln "required once")
(define (twice x) (* 2 x))
