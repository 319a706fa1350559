; A limit is no Scheme error: neither the handler nor the after thunk runs.
(define (forever) (forever))
(guard (condition (#t (display "wrong")))
  (dynamic-wind (lambda () (display "in"))
                forever
                (lambda () (display "wrong"))))
