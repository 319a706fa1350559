#lang sicp
(#%require "plain.scm")
(#%provide quadruple)
(define (quadruple x) (twice double x))
