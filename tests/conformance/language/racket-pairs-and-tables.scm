; not MIT: these names are Racket's, and every dialect has them here.
(define (show . items) (write items) (newline))

(define cell (mcons 1 '()))
(set-mcar! cell 2)
(set-mcdr! cell (mlist 3))
(show (mcar cell) (mcdr cell) (mpair? cell) (mpair? '(1)) (mlist->list (list->mlist '(4))))

(define table (make-hash '(((a b) . 1))))
(hash-set! table "key" 2)
(hash-update! table "key" 1+)
(show (hash-ref! table 'new (lambda () 4)))
(show (hash? table) (hash-ref table (list 'a 'b)) (hash-ref table 'none #f) (hash-has-key? table "key"))
(hash-remove! table 'new)
(show (hash-count table) (hash-keys table) (hash-values table) (hash->list table) (hash-map table list))
(define copy (hash-copy table))
(hash-clear! table)
(hash-for-each copy show)
(show (map hash-empty? (list table copy (make-hasheq) (make-hasheqv) (make-weak-hash) (make-weak-hasheq))))

(show ((compose - *) 2 3))
(load-relative "modules/greeting.scm")
