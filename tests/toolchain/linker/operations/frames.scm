; The operations on environments, written with the book's selectors.
(define (find variable env)
  (if (eq? env the-empty-environment)
      (error "no such variable:" variable)
      (or (in-frame variable (first-frame env))
          (find variable (enclosing-environment env)))))

(define (in-frame variable frame)
  (let scan ((variables (frame-variables frame)) (values (frame-values frame)))
    (cond ((null? variables) #f)
          ((eq? (car variables) variable) values)
          (else (scan (cdr variables) (cdr values))))))
