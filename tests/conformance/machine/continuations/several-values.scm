; A continuation takes any number of values.
(define (returned . items)
  (call-with-values (lambda () (call/cc (lambda (k) (apply k items)))) list))
(list (returned) (returned 1) (returned 1 2))
