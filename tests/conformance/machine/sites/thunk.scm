; The lazy evaluator forces the operand inside twice, but the error is placed where the operand was written.
(define (twice x) (+ x x))
(twice (car 5))
