; 3:25 all, 4:1
(define (firsts l) (cons 0 (map car l)))
(define (all l) (length (firsts l)))
(all '((1) (2) 3))
