; Tail calls take no space, between compiled and interpreted procedures or through apply: the depth stays under 12.
(define (bounce f n) (apply f (list f n)))
(bounce (lambda (self n) (if (= n 0) 'done (bounce self (- n 1))))
        600)
