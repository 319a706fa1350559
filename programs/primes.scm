; Primes by trial division, and a perfect number from each Mersenne prime. Integers have no upper limit.
(define (prime? n)
  (let try ((divisor 2))
    (cond ((> (square divisor) n) #t)
          ((= (remainder n divisor) 0) #f)
          (else (try (+ divisor 1))))))

(define (perfect-numbers largest-exponent)
  (map (lambda (p) (* (expt 2 (- p 1)) (- (expt 2 p) 1)))
       (filter (lambda (p) (prime? (- (expt 2 p) 1)))
               (iota (- largest-exponent 1) 2))))

(filter prime? (iota 40 2))
(perfect-numbers 20)
