; Symbolic rewriting: derivatives, simplified by rules that a pattern matcher applies.
(define size 1200)

(define rules
  '(((d (? c number) (? v)) 0)
    ((d (? v) (? v)) 1)
    ((d (? u symbol) (? v)) 0)
    ((d (+ (? a) (? b)) (? v)) (+ (d (? a) (? v)) (d (? b) (? v))))
    ((d (* (? a) (? b)) (? v)) (+ (* (? a) (d (? b) (? v))) (* (d (? a) (? v)) (? b))))
    ((d (sin (? a)) (? v)) (* (cos (? a)) (d (? a) (? v))))
    ((d (cos (? a)) (? v)) (* -1 (* (sin (? a)) (d (? a) (? v)))))
    ((d (exp (? a)) (? v)) (* (exp (? a)) (d (? a) (? v))))
    ((+ 0 (? a)) (? a))
    ((+ (? a) 0) (? a))
    ((* 0 (? a)) 0)
    ((* (? a) 0) 0)
    ((* 1 (? a)) (? a))
    ((* (? a) 1) (? a))
    ((+ (? a) (? a)) (* 2 (? a)))
    ((* (? a) (? c number)) (* (? c) (? a)))
    ((+ (+ (? a) (? b)) (? c)) (+ (? a) (+ (? b) (? c))))
    ((+ (* (? a) (? b)) (* (? a) (? c))) (* (? a) (+ (? b) (? c))))))

(define (pattern-variable? pattern) (and (pair? pattern) (eq? (car pattern) '?)))
(define (variable-name pattern) (cadr pattern))

(define (allows? pattern datum)
  (or (null? (cddr pattern))
      (case (caddr pattern)
        ((number) (number? datum))
        ((symbol) (symbol? datum))
        (else #f))))

;; The bindings, extended so that the pattern is the datum, or #f.
(define (match pattern datum bindings)
  (cond ((not bindings) #f)
        ((pattern-variable? pattern)
         (let ((binding (assq (variable-name pattern) bindings)))
           (cond (binding (and (equal? (cdr binding) datum) bindings))
                 ((allows? pattern datum) (cons (cons (variable-name pattern) datum) bindings))
                 (else #f))))
        ((pair? pattern)
         (and (pair? datum)
              (match (cdr pattern) (cdr datum) (match (car pattern) (car datum) bindings))))
        (else (and (eqv? pattern datum) bindings))))

(define (instantiate skeleton bindings)
  (cond ((pattern-variable? skeleton) (cdr (assq (variable-name skeleton) bindings)))
        ((pair? skeleton) (rewrite (map (lambda (part) (instantiate part bindings)) skeleton)))
        (else skeleton)))

(define (rewrite expression)
  (if (and (memq (car expression) '(+ *)) (number? (cadr expression)) (number? (caddr expression)))
      (apply (if (eq? (car expression) '+) + *) (cdr expression))
      (let try ((rules rules))
        (cond ((null? rules) expression)
              ((match (caar rules) expression '()) => (lambda (bindings) (instantiate (cadar rules) bindings)))
              (else (try (cdr rules)))))))

(define (simplify expression)
  (if (pair? expression)
      (rewrite (map simplify expression))
      expression))

(define (derivative expression order)
  (if (= order 0)
      expression
      (derivative (simplify `(d ,expression x)) (- order 1))))

(define (count-leaves tree)
  (cond ((null? tree) 0)
        ((pair? tree) (+ (count-leaves (car tree)) (count-leaves (cdr tree))))
        (else 1)))

(define (one-round n)
  (count-leaves (derivative `(* (sin (+ (* x x) ,n)) (exp (* y (cos x)))) 4)))

(display (apply + (map one-round (iota size))))
