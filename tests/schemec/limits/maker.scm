(define (square n) (square (* n n)))
(define start-value (square 3))
(define m (make-machine '(a) '() '((assign a (const 1)))))
