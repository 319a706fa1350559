; A macro's names and the user's never get mixed up.
(define (show x) (write x) (newline))

(define-syntax swap! (syntax-rules () ((_ a b) (let ((temp a)) (set! a b) (set! b temp)))))
(define temp 1)
(define temp.1 2)
(swap! temp temp.1)
(show (list temp temp.1))
(show (let ((temp 3) (set! 4)) (swap! temp set!) (list temp set!)))

(define-syntax either (syntax-rules () ((_) #f) ((_ a b ...) (let ((t a)) (if t t (either b ...))))))
(show (let ((t 5) (if list) (let 0)) (either #f #f t)))

; A free name means what it did where the macro was defined.
(show (let ((x 'outer))
        (let-syntax ((get (syntax-rules () ((_) x))))
          (let ((x 'inner))
            (list x (get))))))
(define count 0)
(define-syntax count! (syntax-rules () ((_) (set! count (+ count 1)))))
(show (let ((count 10) (+ -)) (count!) count))
(show count)

; let-syntax does not see its own names, and letrec-syntax does.
(define-syntax which (syntax-rules () ((_) 'global)))
(show (let-syntax ((which (syntax-rules () ((_) 'local))) (ask (syntax-rules () ((_) (which))))) (ask)))
(show (letrec-syntax ((which (syntax-rules () ((_) 'local))) (ask (syntax-rules () ((_) (which))))) (ask)))

; Each use of a macro defines its own variable in a body.
(define-syntax define-counter
  (syntax-rules () ((_ name) (begin (define n 0) (define (name) (set! n (+ n 1)) n)))))
(define (counters)
  (define n 'mine)
  (define-counter a)
  (define-counter b)
  (a)
  (list (a) (b) n))
(show (counters))

; A macro in a body may use what the body defines later.
(define (later)
  (define-syntax call (syntax-rules () ((_) (helper))))
  (define (first) (let ((helper 0)) (call)))
  (define (helper) 'found)
  (first))
(show (later))

; Literals match by what they are bound to.
(define-syntax else? (syntax-rules (else) ((_ else) 'yes) ((_ other) 'no)))
(show (list (else? else) (let ((else 1)) (else? else))))
(show (let ((=> #f)) (cond (#t => 'plain))))
(show (let ((else #f)) (cond (else 1) (#t 2))))

; The variables of built-in forms are hidden too.
(show (let ((value 7) (key 8) (do-loop 9))
        (list (or (not 1) value) (case (+ 1 1) ((2) key)) (do () (#t do-loop)))))
(show (let car ((x (car '(1 2)))) x))
