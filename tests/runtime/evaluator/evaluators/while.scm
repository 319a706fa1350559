(define (while? exp)
  (and (pair? exp) (eq? (car exp) 'while)))

(define (while->if exp)
  `(if ,(cadr exp) (begin ,@(cddr exp) ,exp) 'done))
