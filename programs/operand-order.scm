; A program on which the modes differ: the evaluator takes operands left to right, and compiled code right to left.
(define ticket 0)

(define (next-ticket)
  (set! ticket (+ ticket 1))
  ticket)

(list (next-ticket) (next-ticket) (next-ticket))
