(define (in-every-sign divide)
  (write-line (map divide '(7 -7 7 -7 6 7.) '(2 2 -2 -2 -2 2))))

(for-each in-every-sign
          (list quotient remainder modulo truncate-quotient truncate-remainder floor-quotient floor-remainder))
(in-every-sign (lambda (a b) (call-with-values (lambda () (floor/ a b)) list)))
(in-every-sign (lambda (a b) (call-with-values (lambda () (truncate/ a b)) list)))
(write-line (list (quotient (expt 10 30) -7) (remainder (- (expt 10 30)) 7) (modulo (- (expt 10 30)) 7)))

(write-line (list (even? 0) (even? -3) (even? 4.) (odd? -3) (odd? (expt 2 100))))
(write-line (list (gcd) (gcd 12 -18) (gcd 0 5) (gcd 12. 8) (lcm) (lcm 4 -6) (lcm 4 0) (lcm 2 3 4)))
(write-line (call-with-values (lambda () (exact-integer-sqrt 17)) list))

(write-line (list (bitwise-and) (bitwise-and 12 10) (bitwise-ior 12 10) (bitwise-xor 12 10) (bitwise-not 5)))
(write-line (list (arithmetic-shift 1 70) (arithmetic-shift -5 -1) (arithmetic-shift 5 0) (bit-count 255)))
