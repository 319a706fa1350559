; The patterns and templates of syntax-rules.
(define (show x) (write x) (newline))

(define-syntax nested (syntax-rules () ((_ (a b ...) ...) '((a ...) (b ... ...) ((b ... a) ...)))))
(show (nested (1 2 3) (4) (5 6)))
(define-syntax spread (syntax-rules () ((_ k a ...) '((k a) ...))))
(show (spread 0 1 2))
(define-syntax distribute (syntax-rules () ((_ (a b ...) ...) '(((a b) ...) ...))))
(show (distribute (1 x y) (2 z w)))
(show (distribute (1 x y z) (2)))

(define-syntax ends (syntax-rules () ((_ a b ... y z) '(z y (b ...) a))))
(show (ends 1 2 3))
(show (ends 1 2 3 4 5))
(define-syntax dotted (syntax-rules () ((_ (a ... . z)) '(z a ...))))
(show (list (dotted (1 2 . 3)) (dotted (1 2)) (dotted 1)))
(define-syntax call (syntax-rules () ((_ f . operands) (f . operands))))
(show (call + 1 2))
(define-syntax vectors (syntax-rules () ((_ #(a b ...)) '#(b ... a 0))))
(show (vectors #(1 2 3)))

(define-syntax kind
  (syntax-rules (to)
    ((_ 1) 'one) ((_ 1.) 'inexact) ((_ 1/2) 'half) ((_ #t) 'true) ((_ "s") 'string) ((_ #\c) 'char)
    ((_ ()) 'empty) ((_ to) 'literal) ((_ (_ _)) 'two) ((_ _) 'other)))
(show (list (kind 1) (kind 1.) (kind 1/2) (kind #t) (kind "s") (kind #\c) (kind ()) (kind to) (kind (a b)) (kind 0)))

(define-syntax custom (syntax-rules etc () ((_ a etc) '(a etc ...))))
(show (custom 1 2))
(define-syntax define-lister
  (syntax-rules ()
    ((_ name tag) (define-syntax name (syntax-rules () ((_ x (... ...)) (list 'tag x (... ...))))))))
(define-lister tagged red)
(show (tagged 1 2))
(define-syntax escaped (syntax-rules () ((_ a) '(... (a ...)))))
(show (escaped 1))

; A name that a macro quotes is an ordinary symbol.
(define-syntax symbols (syntax-rules () ((_ x) (list (eq? 'a x) (case x ((a) 'matched)) `(b ,x)))))
(show (symbols 'a))

; Names that look alike but come from different uses are different variables.
(define-syntax gather
  (syntax-rules ()
    ((_ () (name value) ...) (let ((name value) ...) (list name ...)))
    ((_ (x y ...) done ...) (gather (y ...) done ... (t x)))))
(show (gather (1 2 3)))

(let-syntax ((define-two (syntax-rules () ((_ name) (define name 2)))))
  (define-two two))
(show two)
