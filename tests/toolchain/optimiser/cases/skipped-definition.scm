; A continuation leaves a form before its definition has run.
(define k (list #f))
(call/cc (lambda (here) (set-car! k here)))
(begin ((car k) 0) (define (skipped) 1))
(display (guard (e (#t (condition/report-string e))) (skipped)))
