; Garbage that leads from a vector into the heap and back, beside such a cycle that is still in use.
(define (knot n)
  (let ((v (vector #f)))
    (vector-set! v 0 (list n v (lambda () n)))
    v))
(define kept (list (knot 'kept)))
(do ((n 0 (+ n 1))) ((= n 120)) (knot n))
((caddr (vector-ref (cadr (vector-ref (car kept) 0)) 0)))
