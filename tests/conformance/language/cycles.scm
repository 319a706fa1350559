(define ring (list 1 2 3))
(set-cdr! (cddr ring) ring)
(write-line ring)
(write-line (list (list? ring) (list-ref ring 100) (list-head ring 5) (memv 3 ring)))

(define nest (list 'a 'b))
(set-car! (cdr nest) nest)
(write-line nest)

(define mirror (vector 1 2))
(vector-set! mirror 1 mirror)
(write-line mirror)
(write-line (read (open-input-string "#0=(a . #0#)")))

(write-line (equal? ring (circular-list 1 2 3 1 2 3)))
(write-line (equal? ring (circular-list 1 2 3 1 2 4)))
(write-line (equal? mirror (vector 1 (vector 1 mirror))))
(write-line (guard (condition (#t 'refused)) (length ring)))
