; Newton's method with exact fractions and no test for the end: the digits double at each step.
(define (improve guess) (improve (/ (+ guess (/ 2 guess)) 2)))
(improve 1)
