; not MIT: it fails on a top-level definition of a name that a macro introduces
(define (show value) (write value) (newline))

;; Each use of a macro has its own top-level variables and macros, which may refer to each other in any order.
(define-syntax define-counter
  (syntax-rules ()
    ((_ name start)
     (begin (define (name) (advance!) state)
            (define-syntax advance! (syntax-rules () ((_) (set! state (following state)))))
            (define-values (state stride) (values start 1))
            (define (following n) (+ n stride))))))
(define state 'mine)
(define (following n) 'mine)
(define-counter low 0)
(define-counter high 100)
(define state.1 'mine-too)
(low)
(show (list (low) (high) state state.1 (following 0)))
(show (guard (error (#t 'unbound)) stride))

(define-syntax define-cell
  (syntax-rules ()
    ((_ make get) (begin (define (get cell) (contents cell))
                         (define-record-type cell (make contents) cell? (contents contents))))))
(define-cell make-one get-one)
(define-cell make-other get-other)
(show (list (get-one (make-one 1)) (get-other (make-other 2))))

;; Where ... or _ is bound locally, it is an ordinary name.
(show (let ((... 0)) (let-syntax ((m (syntax-rules () ((_ a ...) '(... a)) ((_ a) 'one)))) (list (m 1) (m 1 2)))))
(show (let ((_ 0)) (let-syntax ((m (syntax-rules () ((m _) _)))) (m 7))))
(define-syntax with-lister
  (syntax-rules ()
    ((_ name body) (let-syntax ((name (syntax-rules () ((_ x (... ...)) (list x (... ...)))))) body))))
(show (let ((... 0) (_ 0)) (with-lister row (row 1 2 3))))

;; A constant in a pattern matches what is equal? to it.
(define-syntax which
  (syntax-rules ()
    ((_ 0.) 'zero) ((_ -0.) 'negative-zero) ((_ +nan.0) 'not-a-number) ((_ 1) 'one) ((_ #t) 'true) ((_ 1/2) 'half)
    ((_ "a") 'string) ((_ #\a) 'character) ((_ #u8(1)) 'bytes) ((_ #(1 "a")) 'vector) ((_ anything) 'other)))
(show (list (which 0.) (which -0.) (which 0) (which +nan.0) (which 1) (which 1.) (which #t) (which 2/4) (which .5)))
(show (list (which "a") (which #\a) (which #u8(1)) (which #u8(2)) (which #(1 "a"))))
