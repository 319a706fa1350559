; However many labels map has on the stack, they stand for one call, and so does the label that waits for map.
(define (firsts items)
  (length (map (lambda (x) (car x)) items)))
(display (firsts '((1) (2) 3)))
