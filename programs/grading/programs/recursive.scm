; The values are right, but factorial is recursive, and reverse is missing.

(load "support.scm")

(define (factorial n)
  (cond ((< n 0) (error "negative:" n))
        ((= n 0) 1)
        (else (* n (factorial (- n 1))))))

(define (square-root x)
  (define (try guess)
    (if (close-enough? (square guess) x)
        guess
        (try (average guess (/ x guess)))))
  (try 1.0))
