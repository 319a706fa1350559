; As in the book, the evaluator takes operands from left to right, and compiled code from right to left.
(define (show x) (display x) x)
(list (show 1) (show 2) (show 3))
