; Looking up one of these four variables does something to the environment.
(load "../../linker/operations/frames.scm")

(define (lookup-variable-value variable env)
  (case variable
    ((show) (display (list (caar env) (cdar env) (list-head (frame-variables (cadr env)) 2)
                           (eq? (cdr env) the-global-environment))))
    ((add) (append! (caar env) (list 'c))
           (append! (cdar env) (list 3)))
    ((assign) (list-set! (cdar env) 0 5))
    ((refused) (set-cdr! env '()))
    (else (car (find variable env)))))
