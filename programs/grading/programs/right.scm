(load "support.scm")

(define (factorial n)
  (define (iterate product counter)
    (if (> counter n)
        product
        (iterate (* product counter) (+ counter 1))))
  (if (< n 0)
      (error "factorial of a negative number:" n)
      (iterate 1 1)))

(define (square-root x)
  (let improve ((guess 1.0))
    (if (close-enough? (* guess guess) x)
        guess
        (improve (average guess (/ x guess))))))

(define (reverse items)
  (fold-left (lambda (reversed item) (cons item reversed)) '() items))
