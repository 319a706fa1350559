; A primitive that is called as a procedure has its number of arguments checked first.
(define (call procedure) (procedure 1 2))
(call car)
