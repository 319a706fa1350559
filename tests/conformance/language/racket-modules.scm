; not MIT: these are Racket's modules
#lang racket
(define (early) (origin))
(module+ main (define (report) (displayln (list 'main (later) first-defined))))
(require "modules/geometry.rkt"
         (only-in "modules/counter.rkt" [next! tick!])
         (prefix-in c: (except-in "modules/counter.rkt" count))
         (rename-in (file "modules/old-style.rkt") [advance forward])
         (submod "modules/counter.rkt" test)
         (prefix-in list: racket/list))

(for-each (λ (advance) (advance)) (list next! tick! c:next! forward))
(c:twice (void (next!)))
(displayln count)
(start-again!)
(displayln (list count tested (assistant) geometry:secret (list:third '(1 2 3))))

;; The program's names do not disturb a module's, whether they are private, exported or built in.
(define (step n) 'mine)
(define (last items) 'mine)
(define (area side) (square side))
(define (square x) (* x x))
(displayln (list (next!) (step 1) (area 3) (c:square 3) (ends '(1 2)) (backwards '(1 2))))

(struct labelled point (label) #:transparent)
(define-struct box (contents) #:mutable)
(define here (early))
(set-point-y! here 5)
(define there (labelled 1 2 "there"))
(define a-box (make-box 1))
(set-box-contents! a-box 2)
(write (list here there a-box))
(newline)
(displayln (list (point? there) (labelled? here) (point-y there) (labelled-label there) (box-contents a-box)))
(displayln (list (equal? here (point 0 5)) (equal? (box 1) (box 1)) ((λ (x) x) (box? 5))))
(displayln (let () (struct local (part)) (define-syntax-rule (part-of x) (local-part x)) (part-of (local 'inside))))
(displayln (letrec ([a 1] [b (+ a 1)]) b))

(module+ test (displayln "tests run only when they are asked for"))
(module+ main (define (later) 'second-piece) (report))
(define first-defined 'before-main)
