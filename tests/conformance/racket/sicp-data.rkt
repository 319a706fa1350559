#lang sicp
; Chapter 2: lists, symbols, and a table from a module in Racket.
(#%require "modules/table.rkt" (only racket/base with-handlers exn? exn-message printf void))
(cons (list 1 2) (list 3 4))
(cons 1 2)
nil
'a
''a
(car ''abracadabra)
'(1 "two" #\3 (4 . 5) #(6))
(display '(1 "two" #\3 'four))
(for-each (lambda (x) (newline) (display x)) (list 57 321))
(map + (list 1 2) (list 40 50))
(memq 'apple '(pear banana))
(eq? 'A 'a)
(define (install) (put 'add 'number +) 'done)
(install)
(drop-first 'a)
((get 'add 'number) 1 2)
(car (list (get 'mul 'number)))
(define (message thunk) (with-handlers ((exn? exn-message)) (thunk)))
(message (lambda () (error "No method for these types" (list 'add '(a "b")) 'c 0.5)))
(message (lambda () (error 'apply-generic "no method for ~a" "add")))
(printf "~a ~s ~v~n" "a" "b" '(c))
(list (void))
