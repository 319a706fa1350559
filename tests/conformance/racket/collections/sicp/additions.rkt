#lang racket/base
;; What the stand-in adds to R5RS: the names that the book assumes, and a module body that prints its values as data.

(require (only-in r5rs [delay r5rs-delay]) (only-in racket/bool true false) (only-in racket/function identity))

(provide true false identity error nil the-empty-stream stream-null? inc dec runtime cons-stream
         (rename-out [any-random random] [printing-body #%module-begin]))

(define nil '())
(define the-empty-stream '())
(define (stream-null? stream) (null? stream))
(define (inc number) (+ number 1))
(define (dec number) (- number 1))
(define (runtime) (inexact->exact (floor (* 1000 (current-inexact-milliseconds)))))
(define (any-random limit) (if (exact? limit) (random limit) (* limit (random))))

(define-syntax-rule (cons-stream first rest) (mcons first (r5rs-delay rest)))

(define-syntax-rule (printing-body form ...)
  (#%module-begin
   (module configure-runtime '#%kernel
     (print-as-expression #f)
     (print-mpair-curly-braces #f))
   form ...))
