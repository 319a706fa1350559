; Symbols: the size of a ninth derivative that nobody has simplified.
(define (operator-is? e name) (eq? (car e) name))

(define (derive e)
  (cond ((number? e) 0)
        ((symbol? e) (if (eq? e 'x) 1 0))
        ((operator-is? e '+) (list '+ (derive (cadr e)) (derive (caddr e))))
        ((operator-is? e '*)
         (list '+ (list '* (derive (cadr e)) (caddr e)) (list '* (cadr e) (derive (caddr e)))))
        (else (error "cannot differentiate" e))))

(define (size e)
  (if (pair? e)
      (+ 1 (size (cadr e)) (size (caddr e)))
      1))

(define (derive-repeatedly e times)
  (if (= times 0) e (derive-repeatedly (derive e) (- times 1))))

(display (size (derive-repeatedly '(* x (* x (+ x y))) 9)))
