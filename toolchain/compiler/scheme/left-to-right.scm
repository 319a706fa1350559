;;; Exercise 5.36: operands run from left to right, as they do in the evaluator.
;;;
;;; Consing each value onto argl in that order builds the list backwards. So a call with two operands or more pays for
;;; one more instruction, which reverses it.

(define construct-arglist-from-the-end construct-arglist)

(define (construct-arglist operand-codes)
  (let ((backwards (construct-arglist-from-the-end (reverse operand-codes))))
    (if (< (length operand-codes) 2)
        backwards
        (append-instruction-sequences
          backwards
          (make-instruction-sequence '(argl) '(argl) '((assign argl (op reverse) (reg argl))))))))
