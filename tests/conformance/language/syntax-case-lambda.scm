; not MIT: its case-lambda is broken
(define (show x) (write x) (newline))

(define describe
  (case-lambda
    (() 'none)
    ((a) (describe a 'default))
    ((a b) (list a b))
    ((a b . arguments) arguments)))
(show (list (describe) (describe 1) (describe 1 2) (describe 1 2 3)))
(show ((case-lambda (all all) ((a) 'never)) 1))
(show (guard (e (#t (condition/report-string e))) ((case-lambda ((a) a)) 1 2)))
