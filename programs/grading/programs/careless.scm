; A loop that may not end, a misspelt name, and an exit before the last answer.

(load "support.scm")

(define (factorial n)
  (let iterate ((product 1) (n n))
    (if (= n 0)
        product
        (iterate (* product n) (- n 1)))))

(define (square-root x)
  (define (try guess)
    (if (close-enough? (square guess) x)
        guess
        (try (avrage guess (/ x guess)))))
  (try 1.0))

(exit)

(define (reverse items)
  (if (null? items)
      '()
      (append (reverse (cdr items)) (list (car items)))))
