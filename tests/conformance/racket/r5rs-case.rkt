#lang r5rs
; This language folds case and prints no values.
(DEFINE (Half x) (/ x 2.))
(half 1)
(display (list 'Half (half 1) (if #f #f)))
