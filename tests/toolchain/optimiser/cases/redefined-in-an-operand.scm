; The operator is looked up before its operands run, so a change that they make counts only from the next call.
(define (spoil!) (set! + *) 5)
(define (f x) (list (+ x 3) (+ x (spoil!)) (+ x 3)))
(display (f 4))
(define (g x) 'old)
(define (replace-g!) (set! g (lambda (x) 'new)) 0)
(display (list (g 0) (g (replace-g!))))
