; This replaces an operation of the built-in evaluator. It adds 1 to a numeric consequent each time the `if` is evaluated.
(define (if-predicate exp)
  (if (number? (caddr exp))
      (set-car! (cddr exp) (+ (caddr exp) 1)))
  (cadr exp))
