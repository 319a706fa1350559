(define-library (shapes noisy)
  (import (scheme write))
  (begin (display "running")))
