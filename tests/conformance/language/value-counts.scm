; not MIT: the messages are schemec's own
(define (complaint thunk)
  (write-line (guard (e (#t (condition/report-string e))) (thunk))))

(complaint (lambda () (let-values (((a b) (values 1 2 3))) a)))
(complaint (lambda () (let-values (((a) 1) ((b c) '(2 3))) a)))
(complaint (lambda () (let*-values (((a . rest) (values))) a)))
(complaint (lambda () (receive (a) (values 1 2) a)))
(complaint (lambda () (define-values (a b) 1) a))
