; Multiple values, dynamic binding, case-lambda and exceptions.
(define-values (whole part) (floor/ 17 5))
(define width (make-parameter 10))
(define level 'outer)

(define area
  (case-lambda
    ((side) (* side (width)))
    ((side . others) (apply * side others))))

(define (attempt thunk)
  (guard (object ((symbol? object) object))
    (guard (object ((string? object) 'wrong) (else (raise object)))
      (thunk))))

(display (let-values (((a b) (values 1 2)) ((c) (values 3))) (list a b c whole part)))
(display (receive (first . rest) (values 1 2 3) rest))
(display (fluid-let ((level 'inner)) level))
(assert (eq? level 'outer))
(list (parameterize ((width 2)) (area 4)) (area 2 3 4) (attempt (lambda () (raise 'caught))))
