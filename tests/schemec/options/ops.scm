; Operations of the machine, of compiled code and of the evaluator, each with an input too many.
(define (false? value another) #f)
(define (true? value another) #t)
