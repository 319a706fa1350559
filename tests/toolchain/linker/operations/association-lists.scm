; Exercise 4.11: a frame is a list of bindings. Procedures and primitives are the book's.
(load "ch5-eceval-support.scm")

(define (extend-environment variables values env) (cons (cons 'frame (map cons variables values)) env))

(define (binding variable env)
  (cond ((null? env) (error "no such variable:" variable))
        ((assq variable (cdar env)))
        (else (binding variable (cdr env)))))

(define (lookup-variable-value variable env) (cdr (binding variable env)))
(define (set-variable-value! variable value env) (set-cdr! (binding variable env) value))
(define (define-variable! variable value env) (set-cdr! (car env) (cons (cons variable value) (cdar env))))

(define the-global-environment (setup-environment))
