; Any variable can be made unassigned, and only using it is an error.
(define (f x y) (if y x 'unused))
(display (f #!unassigned #f))
(display (guard (e (#t (condition/report-string e))) (f #!unassigned #t)))
