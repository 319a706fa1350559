;;; Names from Racket that people often use in solutions written for #lang sicp.

(define null '())
(define empty '())
(define empty? null?)
(define add1 1+)
(define sub1 -1+)
(define sqr square)
(define foldl fold)
(define foldr fold-right)
(define andmap every)
(define ormap any)
(define current-inexact-milliseconds real-time)

(define (current-milliseconds)
  (floor->exact (real-time)))

(define (build-list count procedure)
  (%check-length 'build-list count)
  (%check-procedure 'build-list 2 procedure)
  (%map-one procedure (iota count) '()))
