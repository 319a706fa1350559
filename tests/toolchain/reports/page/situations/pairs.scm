; Sharing and cycles, as in section 3.3.1.
(define x (list 'a 'b))
(define shared (cons x x))
(define apart (cons (list 'a 'b) (list 'a 'b)))
(define ring (list 1 2 3))
(set-cdr! (cddr ring) ring)
(set-car! x 'wow)
