#lang r5rs
(#%require (prefix c: "counter.rkt"))
(#%provide (all-defined-except helper) (rename helper assistant))
(define (helper) 'helped)
(define (advance) (c:next!))
