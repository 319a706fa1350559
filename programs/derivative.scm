; Symbolic differentiation, with a table of rules and a little simplification.
(define (add a b)
  (cond ((eqv? a 0) b)
        ((eqv? b 0) a)
        ((and (number? a) (number? b)) (+ a b))
        (else (list '+ a b))))

(define (multiply a b)
  (cond ((or (eqv? a 0) (eqv? b 0)) 0)
        ((eqv? a 1) b)
        ((eqv? b 1) a)
        ((and (number? a) (number? b)) (* a b))
        (else (list '* a b))))

(define (power base n)
  (if (= n 1) base (list 'expt base n)))

; A rule takes the procedure that differentiates, and then the operands.
(define rules
  (list (cons '+ (lambda (d u v) (add (d u) (d v))))
        (cons '* (lambda (d u v) (add (multiply (d u) v) (multiply u (d v)))))
        (cons 'expt (lambda (d u n) (multiply (multiply n (power u (- n 1))) (d u))))
        (cons 'sin (lambda (d u) (multiply (list 'cos u) (d u))))))

(define (derivative expression variable)
  (let d ((e expression))
    (cond ((not (pair? e)) (if (eq? e variable) 1 0))
          ((assq (car e) rules) => (lambda (rule) (apply (cdr rule) d (cdr e))))
          (else (error "no rule for" (car e))))))

(derivative '(+ (* 3 (expt x 2)) (* a x)) 'x)
(derivative '(sin (* x y)) 'y)
