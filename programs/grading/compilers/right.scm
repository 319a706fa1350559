; Each argument is added at the end of argl, as the evaluator does.

(define (construct-arglist operand-codes)
  (define (add-to-argl code)
    (preserving '(argl)
                code
                (make-instruction-sequence '(val argl) '(argl)
                                           '((assign argl (op adjoin-arg) (reg val) (reg argl))))))
  (fold-left (lambda (so-far code) (preserving '(env) so-far (add-to-argl code)))
             (make-instruction-sequence '() '(argl) '((assign argl (const ()))))
             operand-codes))
