; Each inline operation, on both sides of the edges of its common case.
(define largest 1152921504606846975)
(define numbers
  (list 0 1 -1 7 -7 59 -64 largest (- -1 largest) (+ largest 1) 9007199254740993 9007199254740992. 0. -0. 2.5 -2.5 4.
        1e38 1e-300 +inf.0 +nan.0 1/2))
(define others
  (list 'a "a" (string #\a) (string #\λ) '(1 2) (list 1 2 3 4) '(1 . 2) '((1) (2) 3) '() (vector 5) (bytevector 5) #f car (delay 1)
        (cons-stream 1 2) #\a #\z #\Z #\0 #\space #\newline #\λ #\@ #\{))

(define-syntax try
  (syntax-rules ()
    ((_ expression ...) (begin (write (list (guard (e (#t (condition/report-string e))) expression) ...)) (newline)))))

(define (on-a-number x)
  (try (1+ x) (-1+ x) (- x) (abs x) (square x) (cube x) (zero? x) (positive? x) (negative? x) (even? x) (odd? x)
       (sqrt x) (exact->inexact x) (inexact->exact x) (integer? x) (integer->char x) (real? x) (number? x)
       (+ x 1) (+ x 0) (* x 0) (- 0 x) (* 2 x) (/ x 2) (/ 2 x) (/ 0 x) (< x 0) (= x 9007199254740993) (remainder x 7)
       (+ x .5) (* x 0.) (* -2. x) (/ x 0.) (/ 1. x) (< x 2.5) (= 9007199254740992. x) (* 2 3 x) (+ 1 x .5) (= x x)
       (eqv? x 7) (eqv? x 2.5)))
(define (on-two-numbers x y)
  (try (+ x y) (- x y) (* x y) (/ x y) (= x y) (< x y) (> x y) (<= x y) (>= x y) (quotient x y) (remainder x y)
       (modulo x y) (eqv? x y) (max x y) (min x y) (+ x y x) (- x y x y) (* x y y) (< x y 8) (bitwise-and x y)
       (bitwise-xor x y) (and (exact-integer? y) (< y 100) (> y -100) (arithmetic-shift x y))))
(define (on-another x)
  (try (cadr x) (third x) (list-ref x 2) (vector-length x) (string-length x) (not x) (eq? x 'a) (equal? x #\a)
       (procedure? x) (stream-pair? x) (force x) (char->integer x) (char-alphabetic? x) (char-numeric? x)
       (char-whitespace? x) (char-upper-case? x) (char-upcase x) (char-downcase x) (char<? x #\b)
       (vector x x) (cons* x 1 x) (length x) (reverse x) (memq 2 x) (assq 2 x) (member x others) (assv x '((7) (#\a)))))
(define (on-two-others x y)
  (try (append x y) (append-reverse x y) (map + '(1 2.5) (list 2 3)) (map car (list x)) (eq? x y) (equal? x y) (char=? x y)))
(define (at-an-index x i)
  (try (vector-ref x i) (string-ref x i) (bytevector-u8-ref x i) (vector-set! x i i) (bytevector-u8-set! x i i)
       (let ((copy (string-copy x))) (string-set! copy i #\b) copy)))

(define (for-each-pair procedure firsts seconds)
  (for-each (lambda (x) (for-each (lambda (y) (procedure x y)) seconds)) firsts))

(for-each on-a-number (cons 'a numbers))
(for-each-pair on-two-numbers (cons 'a numbers) (cons 'a numbers))
(for-each on-another (cons 7 others))
(for-each-pair on-two-others others others)
(for-each-pair at-an-index others '(0 1 -1 0.))
