;;; Exercise 5.37: every register is saved, whether or not the first sequence modifies it and the second needs it.
;;;
;;; The difference from the standard compiler's counts is what `needs` and `modifies` are worth.

(define (preserving registers earlier later)
  (if (null? registers)
      (append-instruction-sequences earlier later)
      (preserving (cdr registers) (with-register-saved (car registers) earlier) later)))
