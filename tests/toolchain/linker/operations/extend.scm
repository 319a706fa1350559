; Local frames are lists, in front of the built-in global environment.
(define (extend-environment variables values env) (cons (make-frame variables values) env))
