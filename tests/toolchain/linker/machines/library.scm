(define (twice k) (* 2 k))
(define operations (list (list 'twice twice) (list '* *) (list '+ +)))

(define library-text
  '((assign val (op *) (reg n) (const 2) (const 1)))) ; from-library

(define loaded
  (make-machine '(n val) operations '((assign val (op +) (const 0) (reg n) (reg n))))) ; loaded
