; The handler is called on top of the stack as the error left it, so the depths of the two recursions add up.
(define (descend n)
  (if (= n 0) (raise 'bottom) (+ 1 (descend (- n 1)))))
(define (climb n)
  (if (= n 0) 0 (+ 1 (climb (- n 1)))))
(call/cc
 (lambda (leave)
   (with-exception-handler
    (lambda (object) (leave (climb 100)))
    (lambda () (descend 100)))))
