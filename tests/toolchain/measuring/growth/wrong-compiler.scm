; A compiler whose numbers are all one too large.

(define (compile-self-evaluating exp target linkage)
  (end-with-linkage linkage
    (make-instruction-sequence '() (list target)
      `((assign ,target (const ,(if (number? exp) (+ exp 1) exp)))))))
