;;; Exercise 5.37: a preserving that always saves and restores, to see how many of those instructions are needless.

(load "ch5-compiler.scm")

(define (preserving regs seq1 seq2)
  (define (wrap seq reg)
    (make-instruction-sequence
     (list-union (list reg) (registers-needed seq))
     (list-difference (registers-modified seq) (list reg))
     (append `((save ,reg)) (statements seq) `((restore ,reg)))))
  (append-instruction-sequences (fold-left wrap seq1 regs) seq2))

(define (count-saves exp)
  (length (filter (lambda (statement) (tagged-list? statement 'save))
                  (statements (compile exp 'val 'next)))))

;; The book's compiler needs none here.
(count-saves '(f 'x 'y))
