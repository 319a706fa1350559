(define-syntax endless
  (er-macro-transformer
    (lambda (form rename compare)
      (let square ((n 3)) (square (* n n))))))
(endless)
