; By the time that the error is raised again, the calls that were waiting for it have gone from the stack.
(define (f n) (if (= n 0) (car n) (+ 1 (f (- n 1)))))
(define kept (guard (e (#t e)) (f 3)))
(raise kept)
