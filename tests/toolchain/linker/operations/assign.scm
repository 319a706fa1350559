(load "frames.scm")
(define (set-variable-value! variable value env) (set-car! (find variable env) value))

(define (define-variable! variable value env)
  (let ((values (in-frame variable (first-frame env))))
    (if values
        (set-car! values value)
        (add-binding-to-frame! variable value (first-frame env)))))
