; A handler may return from raise-continuable. Returning from an error is another error, at the place of the first.
(define (handled thunk) (with-exception-handler (lambda (object) 10) thunk))
(display (handled (lambda () (+ 1 (raise-continuable 'ask)))))
(handled (lambda () (+ 1 (car 5))))
