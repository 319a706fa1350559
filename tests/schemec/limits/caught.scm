; Runs a procedure where any error would be caught, and where leaving would be noticed.
(define (try thunk)
  (guard (condition (#t (display "caught")))
    (dynamic-wind (lambda () (display "in")) thunk (lambda () (display "out")))))
(define (loop) (loop))
(define (grow l) (grow (cons 1 l)))
(define (chatter) (display ".") (chatter))
