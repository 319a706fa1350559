; Each machine doubles n, and comes by its controller in another way.
(load "library.scm")

(define apart-text
  '((assign val (op twice) (reg n)))) ; apart
(define apart (make-machine '(n val) operations apart-text))

(define factor 2)
(define quasiquoted
  (make-machine '(n val) operations
                `(begin-here
                  (assign val (op *) (const ,factor) (reg n)) ; quasiquoted
                  ,@'())))

(define (scaler k)
  (make-machine '(n val) operations
                `((assign val (op *) (reg n) (const ,k))))) ; by-procedure
(define by-procedure (scaler 2))

(define appended
  (make-machine '(n val) operations
                (append '((assign val (const 0)))
                        '((assign val (op +) (reg n) (reg n)))))) ; appended

(define from-library (make-machine '(n val) operations library-text))

(define (called n)
  (let ((local (make-machine '(n val) operations
                             '((assign val (op +) (reg n) (const 0) (reg n)))))) ; called
    (set-register-contents! local 'n n)
    (start local)
    (get-register-contents local 'val)))
(display (+ (called 1) (called 2)))

(define (never-called)
  (define text '((assign val (op *) (reg n) (const 1) (const 2)))) ; never-called
  (make-machine '(n val) operations text))

(define (never-given n)
  (start (make-machine '(n val) operations '((assign val (op *) (const 2) (const 1) (reg n)))))) ; never-given
