; The towers of Hanoi. A body of several expressions makes the compiler preserve env and continue.
(define (move discs from to spare)
  (when (> discs 0)
    (move (- discs 1) from spare to)
    (for-each display (list "disc " discs ": " from " to " to "\n"))
    (move (- discs 1) spare to from)))

(move 3 'left 'right 'middle)
