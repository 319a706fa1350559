; not MIT: it keeps a macro that is defined inside let-syntax local
;; A global macro keeps the local macros that it was defined among.
(define (one) 'procedure)
(let-syntax ((one (syntax-rules () ((_) 1))))
  (let-syntax ((two (syntax-rules () ((_) (+ (one) (one))))))
    (define-syntax three (syntax-rules () ((_) (+ (one) (two)))))))
(write-line (list (three) (one) (let ((one 0) (two 0)) (let ((+ -)) (three)))))

(letrec-syntax ((even (syntax-rules () ((_) #t) ((_ x more ...) (odd more ...))))
                (odd (syntax-rules () ((_) #f) ((_ x more ...) (even more ...)))))
  (define-syntax evenly-many? (syntax-rules () ((_ x ...) (even x ...)))))
(define (inside odd) (list (evenly-many? a b) (evenly-many? a b c) odd))
(write-line (inside 'kept))
