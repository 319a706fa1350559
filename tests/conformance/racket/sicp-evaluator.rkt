#lang sicp
; Chapter 4: an evaluator with its own eval, whose assignments give ok, traced by racket/trace.
(#%require (only racket/trace trace untrace))
(define (lookup name env) (or (assq name env) (error "Unbound variable" name)))
(define (eval exp env)
  (cond ((number? exp) exp)
        ((symbol? exp) (cdr (lookup exp env)))
        ((eq? (car exp) 'quote) (cadr exp))
        ((eq? (car exp) 'set!) (set-cdr! (lookup (cadr exp) env) (eval (caddr exp) env)) 'ok)
        ((eq? (car exp) 'if) (if (eval (cadr exp) env) (eval (caddr exp) env) (eval (cadddr exp) env)))
        (else (let ((parts (map (lambda (part) (eval part env)) exp)))
                (apply (car parts) (cdr parts))))))
(define global (list (cons 'x 1) (cons '+ +)))
(eval '(set! x (+ x 0.5)) global)
global
(trace eval)
(eval '(if x (+ x 1) 0) global)
(untrace eval)
(eval ''done global)
