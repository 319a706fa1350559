#lang racket
(provide put get drop-first)
(define table (make-hash))
(define (put operation type item) (hash-set! table (list operation type) item))
(define (get operation type) (hash-ref table (list operation type) #f))
(define (drop-first item) (remove item '(a b a)))
'table-ready
