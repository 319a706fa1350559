(define balance (make-cell 100))
(set-cell-contents! balance (- (cell-contents balance) 30))
(write-line (list (cell-contents balance) (cell? balance) (cell? '(1))))

;; The optimiser must not take `rate` for a constant, since it is assigned by name.
(define rate 1)
(define (scaled x) (* x rate))
(environment-assign! user-initial-environment 'rate 3)
(environment-define user-initial-environment 'made '(a b))
(write-line (list (scaled 2) made (environment-lookup user-initial-environment 'rate)))
(write-line (map (lambda (name) (environment-bound? user-initial-environment name)) '(car rate made nowhere)))

(write-line (map integer-length (list 0 1 8 -1 -8 -9 (expt 2 100))))
