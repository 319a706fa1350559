; The callee finds that the number of arguments is wrong, but the error is placed at the call.
(define (one x) x)
(define (f) (list (one (one 1) (one 2))))
(f)
