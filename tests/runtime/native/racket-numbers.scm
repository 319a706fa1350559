#lang racket
;;; Racket's `random`, and its way of writing floats and complex numbers.

(for ([exponent (in-range -8 24)])
  (displayln (list (* 1. (expt 10 exponent))
                   (* -1.25 (expt 10 exponent))
                   (* (random) (expt 10 exponent))
                   (random 100)
                   (random -5 (expt 10 20)))))

(displayln (list 0. -0. +i 1-i (make-rectangular 1 2.5) (make-rectangular 0. 1/2) (sqrt -4)))

(random 5 5)
