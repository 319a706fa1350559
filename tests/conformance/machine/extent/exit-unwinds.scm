; exit runs the after thunks on its way out.
(dynamic-wind (lambda () (display "in"))
              (lambda () (exit 4))
              (lambda () (display " out")))
(display "wrong")
