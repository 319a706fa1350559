; An operation's error reaches a handler as an error object. What raise is given reaches it unchanged.
(define (caught thunk)
  (call/cc (lambda (leave) (with-exception-handler leave thunk))))
(list (condition/report-string (caught (lambda () (car 5))))
      (condition/report-string (caught (lambda () missing)))
      (error-object-irritants (caught (lambda () (error "no good:" 1 2))))
      (caught (lambda () (raise 'plain))))
