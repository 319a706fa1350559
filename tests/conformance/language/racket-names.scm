; not MIT: these come from Racket
(#%require (only racket/base printf add1) racket/list "loaded/required.scm")
(#%require "loaded/../loaded/required.scm")
(#%provide (all-defined))

(displayln (list null empty (empty? empty) (add1 1) (sub1 1) (sqr 3) (twice 4)))
(displayln (list (foldl cons '() '(1 2)) (foldr cons '() '(1 2)) (andmap odd? '(1 3)) (ormap even? '(1 3))))
(displayln (build-list 3 (lambda (index) (display index) (* index index))))
(displayln (list (eq? (void) (void 1 2)) (exact? (current-milliseconds)) (inexact? (current-inexact-milliseconds))))
(printf "~a and ~s~n~b ~o ~x ~~~%" "text" "text" 5 8 255)
(displayln (format "~a: ~v" 'a 1/2))

(define (complaint thunk)
  (displayln (guard (e (#t (condition/report-string e))) (thunk))))
(complaint (lambda () (printf "~a ~a" 1)))
(complaint (lambda () (format "~a" 1 2)))
(complaint (lambda () (format "~q" 1)))
(complaint (lambda () (format #f "~x" 'a)))
(complaint (lambda () (format #t)))
