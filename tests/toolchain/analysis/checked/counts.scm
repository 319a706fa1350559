(define (pair-up a b) (cons a b))
(pair-up 1) ; wrong-argument-count
(car 1 2) ; wrong-argument-count
(map) ; wrong-argument-count
(define head car)
(head) ; wrong-argument-count
((lambda (x) x)) ; wrong-argument-count
(define (outer n)
  (define (inner a) a)
  (let loop ((i 0))
    (loop i n)) ; wrong-argument-count
  (inner)) ; wrong-argument-count
(1 2 3) ; not-a-procedure

; None of these is a mistake.
(define (any-number . rest) rest)
(any-number 1 2 3)
(define (square a b) (* a b))
(square 1 2)
(define (changes x) x)
(set! changes (lambda () 0))
(changes)
(define (shadows car) (car 1 2))
(define (twice-defined a) a)
(twice-defined 1)
(define (twice-defined a b) a)
(twice-defined 1 2)
