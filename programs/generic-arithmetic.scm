;;; Generic arithmetic, directed by a table: numbers, intervals, and polynomials whose coefficients may be any of these.

(define methods (make-equal-hash-table))

(define (install! type . entries)
  (for-each (lambda (entry) (hash-table-set! methods (list (car entry) type) (cadr entry))) entries))

(define (method operation type)
  (hash-table-ref methods (list operation type) (lambda () (error "No method for" operation type))))

(define (type-of value)
  (if (number? value) 'number (car value)))

;; Each type can be raised to the next one in the tower.
(define (height value)
  (list-index (lambda (type) (eq? type (type-of value))) '(number interval polynomial)))

(define (raised value)
  ((method 'raise (type-of value)) value))

(define (generic operation)
  (define (operate a b)
    (cond ((< (height a) (height b)) (operate (raised a) b))
          ((> (height a) (height b)) (operate a (raised b)))
          (else ((method operation (type-of a)) a b))))
  operate)

(define add (generic 'add))
(define multiply (generic 'multiply))

(install! 'number
          (list 'add +)
          (list 'multiply *)
          (list 'raise (lambda (n) (list 'interval n n))))

;; An interval that has shrunk to a point is a number again.
(define (interval . points)
  (let ((low (apply min points)) (high (apply max points)))
    (if (= low high) low (list 'interval low high))))

(define (on-bounds operator)
  (lambda (a b)
    (apply interval (append-map (lambda (x) (map (lambda (y) (operator x y)) (cdr b))) (cdr a)))))

(install! 'interval
          (list 'add (on-bounds +))
          (list 'multiply (on-bounds *))
          (list 'raise (lambda (range) (polynomial (apply interval (cdr range))))))

;; Coefficients go from the constant term up.
(define (polynomial . coefficients)
  (cons 'polynomial coefficients))

(define (add-terms as bs)
  (cond ((null? as) bs)
        ((null? bs) as)
        (else (cons (add (car as) (car bs)) (add-terms (cdr as) (cdr bs))))))

(define (multiply-terms as bs)
  (fold-right (lambda (a higher) (add-terms (map (lambda (b) (multiply a b)) bs) (cons 0 higher))) '() as))

(define (on-terms operator)
  (lambda (a b) (apply polynomial (operator (cdr a) (cdr b)))))

(install! 'polynomial
          (list 'add (on-terms add-terms))
          (list 'multiply (on-terms multiply-terms)))

;; Written once, for every type.
(define (power base exponent)
  (fold multiply 1 (make-list exponent base)))

(write-line (power 2/3 3))
(write-line (add 10 (power (interval 1 2) 3)))
(write-line (power (polynomial 1 1) 5))
(write-line (multiply (polynomial -1/2 1) (polynomial (interval 1 2) 1)))
