(define-library (shapes times)
  (import (scheme base))
  (export times)
  (begin (define (times a b) (* a b))))
