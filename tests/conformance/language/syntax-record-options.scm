; not MIT: version 12.1 refuses some of these, and words its errors differently
(define (show x) (write x) (newline))

(define-record-type point #t #t (x point-x) y)
(show (list (point? (make-point 1 2)) (point-x (make-point 1 2))))
(define-record-type (abstract) #f #f)
(define-record-type pare kons #f (a kar) (d kdr))
(show (kdr (kons 1 2)))
(define-record-type node (node left) node? (left left) (right right))
(show (list (left (node 1)) (right (node 1))))
(show (guard (e (#t (condition/report-string e))) (kar 5)))
(show (guard (e (#t (condition/report-string e))) (kons 5)))
