; Procedures whose counts grow in different ways.
(define (triangle n)
  (define (row k) (if (> k 0) (row (- k 1))))
  (when (> n 0) (row n) (triangle (- n 1))))

(define (fast-expt b n)
  (cond ((= n 0) 1)
        ((even? n) (square (fast-expt b (/ n 2))))
        (else (* b (fast-expt b (- n 1))))))

(define (by-twos n) (if (< n 2) n (by-twos (- n 2))))

(define (fails-at-six n)
  (display "noise")
  (if (= n 6) (car n) n))

(define (stalls-at-six n) (if (= n 6) (stalls-at-six n) n))
