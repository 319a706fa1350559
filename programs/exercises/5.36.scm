;;; Exercise 5.36: a compiler whose code evaluates operands from left to right.
;;;
;;; The order comes from construct-arglist. This one starts with the first operand, and adds each later value at the
;;; end of argl. It takes as many instructions as the book's, but adjoin-arg copies the list for every operand.

(load "ch5-compiler.scm")

(define (construct-arglist operand-codes)
  (if (null? operand-codes)
      (make-instruction-sequence '() '(argl) '((assign argl (const ()))))
      (let ((code-for-first
             (append-instruction-sequences
              (car operand-codes)
              (make-instruction-sequence '(val) '(argl) '((assign argl (op list) (reg val)))))))
        (if (null? (cdr operand-codes))
            code-for-first
            (preserving '(env) code-for-first (code-to-get-rest-args (cdr operand-codes)))))))

(define (code-to-get-rest-args operand-codes)
  (let ((code-for-next
         (preserving '(argl)
                     (car operand-codes)
                     (make-instruction-sequence '(val argl) '(argl)
                      '((assign argl (op adjoin-arg) (reg val) (reg argl)))))))
    (if (null? (cdr operand-codes))
        code-for-next
        (preserving '(env) code-for-next (code-to-get-rest-args (cdr operand-codes))))))

;; The book's compiler gives (2 1).
(compile-and-run
 '(let ((ticket 0))
    (define (next-ticket) (set! ticket (+ ticket 1)) ticket)
    (list (next-ticket) (next-ticket))))
