; not MIT: version 12.1 refuses a definition in a branch, which the book's evaluator accepts
(define (show x) (write x) (newline))

(define (parity n)
  (cond ((< n 0) 'negative)
        (else (define (even? n) (if (= n 0) 'even (odd? (- n 1))))
              (define (odd? n) (if (= n 0) 'odd (even? (- n 1))))
              (even? n))))
(show (parity 3))

(define (late ready?)
  (define (get) value)
  (if ready? (define value 'set))
  (get))
(show (late #t))
(show (guard (e (#t 'unassigned)) (late #f)))

(when #t (define global 1))
(show global)
(show (let ((x 1)) (let-syntax () (define x 2) x) x))
(show (guard (e (#t 'too-early)) (letrec ((a b) (b 1)) a)))
