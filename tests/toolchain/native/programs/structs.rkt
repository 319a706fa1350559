#lang racket
(struct shape (name) #:transparent)
(struct circle shape (radius) #:transparent)
(define unit (box (circle 'unit 1)))
(define (describe n) (list (circle 'other n) (shape-name (unbox unit)) (shape? (unbox unit)) (box? unit)))
(define m (make-machine '(a) (list (list 'describe describe)) '((assign a (op describe) (const 2)))))
