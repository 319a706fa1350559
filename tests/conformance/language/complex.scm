;; Each part is exact or inexact by itself.
(write-line '(+i -i 1+i 1.+i 0.+1.i 1+0.i 1.5+0i +2.5i 1/2-3/4i 1@0 1@2 #e1.5+2.5i #i1+2i #x10+ai -0.-0.i 1e3+1e-9i))
(write-line (list (number->string 3+4i 2) (string->number "1-i") (string->number "1+") (string->symbol "+i")))
(write-line (list (make-rectangular 1 2) (make-rectangular 1 0) (make-rectangular 1 0.) (make-polar 2 0) (make-polar 1 1)))
(write-line (list (real-part 1+2.i) (imag-part 1+2.i) (magnitude 3+4i) (magnitude 1+i) (magnitude 3.+4i) (angle +i)
                  (conjugate 1+i)))

(write-line (list (+ 1+i 1-i) (+ 1. +i 1/2) (- 1.+i +i) (- +i) (- 1 +1.i) (1+ +i) (-1+ +i)))
(write-line (list (* +i +i) (* +1.i +1.i) (* 2. +i) (* 0 1.+2.i) (* 1.+2.i 1.-2.i) (square 1+i) (cube 1+i)))
(write-line (list (/ 1+2i 3+4i) (/ 1.+2.i 3+4i) (/ +i) (/ 1. +i) (/ +2.i 2) (/ 1+i 0.) (/ 1e300+1e300i 1e300+1e300i)))

(write-line (list (sqrt -4) (sqrt -4.) (sqrt -2) (sqrt -1/4) (sqrt +2i) (sqrt 3.+4.i)))
(write-line (list (expt +i 2) (expt 1+i 10) (expt 1+i -2) (expt 1.+i 2) (expt -8 1/3) (expt +i +i) (expt 2 +i)
                  (expt 0 1+i) (expt 1 +i) (expt +i 0)))
(write-line (list (log -1) (log -2.) (log +i) (log 1+i) (exp +i) (exp 1+i)))
(write-line (list (sin +i) (cos +i) (tan +i) (asin 2) (asin -2) (acos -2) (atan +2i) (atan 1+i) (atan +i)))

(write-line (map (lambda (test) (test 1.+i)) (list number? complex? real? rational? integer? exact? inexact? zero?)))
(write-line (list (zero? 0.+0.i) (= 1+0.i 1) (= 1+i 1.+1.i 1+i) (= +i -i) (nan? 1+nan.0i) (finite? 1+inf.0i)
                  (infinite? 1+inf.0i) (exact 1.5+2.i) (exact 1.+0.i) (inexact +i)))
(write-line (list (eqv? 1+i (+ 1 +i)) (eqv? 1+i 1.+i) (eqv? 1+0.i 1-0.i) (equal? '(+i) (list (sqrt -1)))
                  (case (sqrt -1) ((-i) 'minus) ((+i) 'plus))))

(define table (make-strong-eqv-hash-table))
(hash-table-set! table 1+i 'exact)
(hash-table-set! table 1.+i 'inexact)
(write-line (map (lambda (key) (hash-table-ref/default table key #f)) (list (+ 1 +i) (+ 1. +i) 1-i)))

;; A loop that has long been adding real numbers meets a complex one.
(write-line (do ((n 2000 (- n 1)) (sum 0 (+ sum (* 2 (if (= n 500) +i 1))))) ((= n 0) sum)))

(write-line (list (cond-expand (exact-complex +i) (else 'real-only)) (and (memq 'exact-complex (features)) #t)))

;; Section 2.4 has its own complex numbers.
(define (make-rectangular x y) (cons x y))
(define (real-part z) (car z))
(define (magnitude z) (sqrt (+ (square (real-part z)) (square (cdr z)))))
(write-line (list (magnitude (make-rectangular 3 4)) (imag-part (sqrt -9))))
