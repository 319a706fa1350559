; Unlike cons.scm, this keeps its list in a variable, so stopping the run frees nothing.
(define hoard '())
(define (grow) (set! hoard (cons (make-vector 20 0) hoard)) (grow))
(display "before")
(grow)
