; The library's for-each is used before the program's own is defined.
(define (show x) (display x))
(define (show-all items) (for-each show items) 'done)
(show-all '(1 2))
(define (for-each procedure items) (procedure (car items)))
(show-all '(3 4))
