(define pi 3.14159)
(define (perimeter radius) (* 2 pi radius))
(define-syntax unless-zero
  (syntax-rules ()
    ((_ n result) (if (= n 0) 0 result))))
