; A handler runs where the error happened, so before the after thunk. Its own error goes to the next handler out.
(call/cc
 (lambda (leave)
   (with-exception-handler
    (lambda (object) (display " outer") (leave object))
    (lambda ()
      (with-exception-handler
       (lambda (object) (display " inner") (raise (list 'again object)))
       (lambda ()
         (dynamic-wind (lambda () (display "in"))
                       (lambda () (raise 'first))
                       (lambda () (display " out")))))))))
