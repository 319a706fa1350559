; The operands are evaluated before the operator is found not to be a procedure.
(define (f x) (x (display "operand")))
(f 5)
