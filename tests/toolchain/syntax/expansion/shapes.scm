;;; Forms in pairs: what is written, and what it expands into. All go through one expander, in order.

;; The book's own derivations
(if a b) (if a b false)
(begin a) (begin a)
(cond (a b) (c d e)) (if a b (if c (begin d e) false))
(cond (a b) (else c)) (if a b c)
(cond (else a b)) (begin a b)
(let ((a 1) (b 2)) a b) ((lambda (a b) a b) 1 2)
(let () a) ((lambda () a))
(let* ((a 1) (b a)) a b) ((lambda (a) ((lambda (b) a b) a)) 1)
(let* () a) ((lambda () a))
(define (f x . y) (define z 1) (begin (define w 2) z) w) (define f (lambda (x . y) (define z 1) (begin (define w 2) z) w))

;; The other derived forms
(define ((adder a) b) (+ a b)) (define adder (lambda (a) (lambda (b) (+ a b))))
(lambda (a #!optional b . c) a) (lambda (a #!optional b . c) a)
(λ (a) a) (lambda (a) a)
(the-environment) (sys:interaction-environment)
(and) #t
(and a b c) (if a (if b c #f) #f)
(or) #f
(or a b) (if a a b)
(or (f) b) ((lambda (value) (if value value b)) (f))
(cond ((f) => g) (else 1)) ((lambda (value) (if value (g value) 1)) (f))
(case k ((1 2) a) (else b)) (if (sys:memv k '(1 2)) a b)
(let loop ((i 0)) (loop i)) ((lambda () (define loop (lambda (i) (loop i))) (loop 0)))
(letrec ((a 1)) a) ((lambda () (define a 1) a))
(letrec ((a 1)) (define a 2) a) ((lambda () (define a 1) ((lambda () (define a 2) a))))
(cons-stream 1 a) (sys:cons 1 (sys:%make-delay (lambda () a)))
`(1 2) '(1 2)
`(1 ,a) (sys:list '1 a)
`(,a 2 3) (sys:cons a '(2 3))
`(1 ,@a . ,b) (sys:append (sys:list '1) a b)
(import (scheme base) (only (scheme write) display)) 'ok
(declare (usual-integrations)) 'ok
(define-values (a) (f)) (begin (define %values (sys:call-with-values (lambda () (sys:%values-for '(a) (f)))
                                                                     (lambda (a) (sys:vector a))))
                               (define a (sys:vector-ref %values 0)))
(require sicp) 'ok

;; A variable is renamed only where it must be, and a macro's before the user's
(define-syntax swap! (syntax-rules () ((_ a b) (let ((temp a)) (set! a b) (set! b temp))))) 'ok
(swap! x y) ((lambda (temp) (set! x y) (set! y temp)) x)
(swap! temp y) ((lambda (temp.1) (set! temp y) (set! y temp.1)) temp)
(swap! temp temp.1) ((lambda (temp.2) (set! temp temp.1) (set! temp.1 temp.2)) temp)
(lambda (value) (or (f) value)) (lambda (value) ((lambda (value.1) (if value.1 value.1 value)) (f)))
(or (f) (g) h) ((lambda (value) (if value value ((lambda (value) (if value value h)) (g)))) (f))
(define-syntax with-x (syntax-rules () ((_ name) (lambda (x) (lambda (name) x))))) 'ok
(with-x x) (lambda (x.1) (lambda (x) x.1))
(define-syntax both (syntax-rules () ((_ name) (lambda (x name) 1)))) 'ok
(both x) (lambda (x.1 x) 1)
(define-syntax first-of (syntax-rules () ((_ pair) (car pair)))) 'ok
(lambda (car) (first-of car)) (lambda (car.1) (car car.1))
(lambda (car) car) (lambda (car) car)
(lambda (false) (if false 1)) (lambda (false.1) (if false.1 1 false))
(lambda (cons) (cons-stream cons 1)) (lambda (cons) (sys:cons cons (sys:%make-delay (lambda () 1))))
(let f ((x (f))) x) ((lambda () (define f.1 (lambda (x) x)) (f.1 (f))))

;; An ellipsis that a variable does not need repeats it
(define-syntax product (syntax-rules () ((_ (a ...) (b ...)) '((a b ...) ...)))) 'ok
(product (1 2) (x y z)) '((1 x y z) (2 x y z))
(define-syntax pairs (syntax-rules () ((_ (a b ...) ...) '((a b) ... ...)))) 'ok
(pairs (1 x y z) (2 w)) '((1 x) (1 y) (1 z) (2 w))
(define-syntax against-all (syntax-rules () ((_ a ...) '((a a ...) ...)))) 'ok
(against-all 1 2) '((1 1 2) (2 1 2))

;; Keywords are names like any other, and the library's hidden ones are not there at all
(lambda (when) (when 1)) (lambda (when) (when 1))
(lambda (else) (cond (else 1))) (lambda (else) (if else 1 false))
(%fluid-let 1) (%fluid-let 1)
(define (require p) p) (define require (lambda (p) p))
(require x) (require x)
(define (delay x) (delay x)) (define delay (lambda (x) (delay x)))
(cons-stream 1 2) (sys:cons 1 (sys:%make-delay (lambda () 2)))

;; A name that may be a procedure defined further down is not taken for a special form
(lambda () (list (access account 'password) (struct 1 2))) (lambda () (list (access account 'password) (struct 1 2)))

;; letrec is letrec* wherever a program could not tell them apart
(letrec ((a (f)) (b (lambda () a)) (c (+ 1 2))) b) ((lambda () (define a (f)) (define b (lambda () a)) (define c (+ 1 2)) b))
(letrec ((a 1) (b (f))) a) ((lambda () (define b (f)) (define a 1) a))

;; A module's variables are named after it, and a macro's are numbered
(define-library (m) (export get) (begin (define (get) (car own)) (define own 1))) 'ok
(import (m)) (begin (define m:get (lambda () (sys:car m:own))) (define m:own 1) 'ok)
(import (prefix (m) again-)) 'ok
(list get again-get own) (list m:get m:get own)
(define-syntax hide (syntax-rules () ((_) (define hidden 1)))) 'ok
(begin (hide) (hide) hidden) (begin (define hidden.1 1) (define hidden.2 1) hidden)
