; Every number in the program is doubled when it is reached, by an operation and in a register of this file's own.
(define (double n)
  (display "doubling ")
  (* 2 n))

(define (compile-self-evaluating exp target linkage)
  (end-with-linkage linkage
    (make-instruction-sequence '() (list 'spare target)
      `((assign spare (const ,exp))
        (assign ,target (op double) (reg spare))))))
