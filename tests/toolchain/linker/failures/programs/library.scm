; 3:43 firsts, 3:20 firsts, 4:25 all, 5:1
(define (g x) (display "") (car x))
(define (firsts l) (map (lambda (x) (list (g x))) l))
(define (all l) (length (firsts l)))
(all '((1) (2) (3) 4))
