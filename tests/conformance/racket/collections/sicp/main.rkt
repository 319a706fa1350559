;; A stand-in for the sicp package, which does not come with Racket.
(module main '#%kernel
  (#%require (all-except r5rs #%module-begin) "additions.rkt")
  (#%provide (all-from r5rs) (all-from "additions.rkt")))
