; The first call of the lambda moves the site into it. Returning to map brings back the site of the call of map,
; which is where the library's own error is reported.
(define (f items)
  (map apply (list (lambda (x) (* x x)) car) items))
(f '((3) (4)))
