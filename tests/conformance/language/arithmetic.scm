(write-line (list (+) (+ 1) (+ 1 2 3 4 5) (+ 1/2 1/2) (+ 1/2 .25) (- 5) (- 1/2) (- 10 1 2 3) (- 1 1.)))
(write-line (list (*) (* 2 3 4) (* 2/3 3/2) (* 0 1.5) (* 1.5 2 0) (* 0. 2) (* 99999999999 99999999999)))
(write-line (list (/ 2) (/ 6 3) (/ 6 4) (/ -6 -4) (/ 6 -4) (/ 1 2.) (/ 12 2 3) (/ 0 2.) (/ 1/2 1/4) (/ 1 0.) (/ -1. 0.)))
(write-line (list (1+ 1) (-1+ 1/2) (square -3) (square 1/2) (cube 1.5) (abs -7) (abs -1/2) (abs -0.) (magnitude -2)))
(write-line (list (= 1 1. 1) (= 1 2) (= 1/2 .5) (< 1 2 3) (< 1 3 2) (> 3 2 1) (<= 1 1 2) (>= 2 2 3)))
(write-line (list (zero? 0) (zero? -0.) (zero? 1/2) (positive? 0) (positive? .1) (negative? -1/2) (negative? 0)))
(write-line (list (max 1 2) (max 3 2.) (max 1/2 1/3) (min 1 2.) (min 4 2 3) (min 1)))

;; The tower
(define samples (list 1 -1 1/2 2. 2.5 +inf.0 'a "1" #t))
(for-each (lambda (test) (write-line (map test samples)))
          (list number? complex? real? rational? integer? exact-rational? exact-integer?
                exact-nonnegative-integer? exact-positive-integer?))
(for-each (lambda (test) (write-line (map test (list 1 1/2 2. -inf.0 +nan.0))))
          (list exact? inexact? finite? infinite? nan?))
(write-line (list (exact 2.) (exact .125) (inexact 1/3) (exact->inexact 7) (inexact->exact .1) (exact 1e20)))
(write-line (list (numerator 6/4) (denominator 6/4) (numerator .75) (denominator .75) (denominator 0)))
(write-line (list (rationalize 3/10 1/10) (rationalize .3 1/10) (rationalize -3/10 1/10) (rationalize 1/4 1)))
(write-line (list (real-part 3) (imag-part 3) (angle 3) (angle -3)))

;; Rounding
(for-each (lambda (to-integer) (write-line (map to-integer '(2.5 3.5 -2.5 -.4 7/2 -7/2 5))))
          (list floor ceiling truncate round floor->exact ceiling->exact truncate->exact round->exact))
