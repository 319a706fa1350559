; An error that nothing catches ends the run at once, and no after thunk runs.
(dynamic-wind (lambda () (display "in"))
              (lambda () (car 5))
              (lambda () (display "wrong")))
