; Compiled and interpreted procedures print alike, so that output does not depend on the mode.
(define (named) 1)
(list named (lambda () 1) car)
