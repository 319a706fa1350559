(load "frames.scm")
(define (lookup-variable-value variable env) (car (find variable env)))
