; Big numbers: factorials, Fibonacci numbers, digits of pi, modular powers and exact fractions.
(define size 190)

(define (factorial n)
  (if (= n 0) 1 (* n (factorial (- n 1)))))

(define (fibonacci n)
  (let loop ((a 0) (b 1) (n n))
    (if (= n 0) a (loop b (+ a b) (- n 1)))))

;; The arctangent of 1/x, multiplied by the scale.
(define (scaled-arctangent x scale)
  (let loop ((power (quotient scale x)) (k 1) (sign 1) (total 0))
    (if (= power 0)
        total
        (loop (quotient power (* x x)) (+ k 2) (- sign) (+ total (* sign (quotient power k)))))))

(define (pi-digits count)
  (let ((scale (expt 10 (+ count 5))))
    (quotient (- (* 16 (scaled-arctangent 5 scale)) (* 4 (scaled-arctangent 239 scale))) 100000)))

(define (power-modulo base exponent modulus)
  (cond ((= exponent 0) 1)
        ((even? exponent)
         (let ((root (power-modulo base (quotient exponent 2) modulus)))
           (remainder (* root root) modulus)))
        (else (remainder (* base (power-modulo base (- exponent 1) modulus)) modulus))))

(define (harmonic n)
  (do ((k 1 (+ k 1))
       (total 0 (+ total (/ 1 k))))
      ((> k n) total)))

(define (digit-sum n)
  (apply + (map (lambda (digit) (- (char->integer digit) 48)) (string->list (number->string n)))))

(define (one-round n)
  (apply + (map digit-sum
                (list (factorial (+ 800 n))
                      (fibonacci (+ 5000 n))
                      (pi-digits (+ 600 n))
                      (power-modulo (+ n 3) (expt 3 300) (- (expt 2 521) 1))
                      (numerator (harmonic (+ 200 n)))))))

(display (apply + (map one-round (iota size))))
