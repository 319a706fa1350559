; The error comes at the bottom of a recursion, with a thousand calls waiting on the stack.
(define (descend n)
  (if (= n 0)
      (car n)
      (+ 1 (descend (- n 1)))))
(descend 1000)
