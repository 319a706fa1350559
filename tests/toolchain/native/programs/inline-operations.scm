; Each inline operation, on both sides of the edges of its common case.
(define largest 1152921504606846975)
(define samples
  (list 0 1 -1 7 -7 largest (- -1 largest) (+ largest 1) 9007199254740993 9007199254740992. 0. -0. 2.5 -2.5 1e38 1e-300
        +inf.0 +nan.0 1/2 'a "a" (string #\a) '(1 2) (list 1 2) '() (vector 5) #f))

(define-syntax try
  (syntax-rules ()
    ((_ expression ...) (begin (write (list (guard (e (#t (condition/report-string e))) expression) ...)) (newline)))))

(define (on-one x)
  (try (1+ x) (-1+ x) (abs x) (zero? x) (positive? x) (negative? x) (even? x) (odd? x) (number? x) (cadr x)
       (vector-length x) (not x)))
(define (on-two x y)
  (try (+ x y) (- x y) (* x y) (/ x y) (= x y) (< x y) (> x y) (<= x y) (>= x y) (quotient x y) (remainder x y)
       (modulo x y) (eq? x y) (equal? x y) (vector-ref x y)))
(define (beside-a-flonum x y)
  (try .5 (+ x y) (- x y) (* x y) (= x y) (< x y) (>= x y)))

(for-each (lambda (x) (on-one x) (for-each (lambda (y) (on-two x y) (beside-a-flonum x y)) samples)) samples)
