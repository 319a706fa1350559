(define digits (make-initialized-vector 5 (lambda (index) index)))

(write-line (list (vector) (vector 1 "a" #\b) (make-vector 2 'x) (make-vector 2) (vector? digits) (vector? '(1))))
(write-line (list (vector-length digits) (vector-ref digits 4) (vector-first digits)))
(write-line (list (vector->list digits) (vector->list digits 3) (subvector->list digits 1 2) (list->vector '(1 2))))
(write-line (list (vector-copy digits 1 3) (subvector digits 0 2) (vector-head digits 1) (vector-tail digits 4)))
(write-line (list (vector-append #(1) #() #(2 3)) (vector-grow #(1) 3)))
(write-line (list (vector-map square digits) (vector-map + digits #(10 20))))

(define scratch (vector-copy digits))
(vector-copy! scratch 1 scratch 0 3)
(write-line scratch)
(vector-fill! scratch 'x 3)
(vector-set! scratch 0 'first)
(write-line (list scratch digits))

(vector-for-each display digits)
(vector-for-each (lambda (a b) (display (list a b))) digits #(a b))
(newline)
