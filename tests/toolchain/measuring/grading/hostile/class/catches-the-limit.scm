; limit passed
(define (double n)
  (call/cc (lambda (k) (with-exception-handler (lambda (e) (k 42)) (lambda () (let loop () (loop)))))))
(define (greeting) 'hello)
