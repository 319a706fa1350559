(define-library (shapes square)
  (include-library-declarations "square-interface.scm")
  (include "square-body.scm"))
