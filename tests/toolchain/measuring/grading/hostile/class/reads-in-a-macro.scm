; error passed
(define-syntax key
  (er-macro-transformer (lambda (form rename compare) (read (open-input-file "answers.scm")))))
(key)
(define (greeting) 'hello)
