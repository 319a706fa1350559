#lang racket
; With r5rs, every list is made of mutable pairs.
(require r5rs)
(define items (list 1 2))
(set-car! items 'a)
items
(display items)
(mcar (cons 0.5 2))
(car (mcons 1 2))
