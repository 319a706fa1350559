(define (first-slip x) (if)) ; syntax-error
(define (second-slip x) (let ((y)) (lambda))) ; syntax-error
(first-slip (second-slip 1))
(display missing) ; unbound-variable
