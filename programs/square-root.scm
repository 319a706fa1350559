; Newton's method, as the search for a value that a procedure leaves nearly unchanged.
(define (settle improve guess)
  (let ((better (improve guess)))
    (if (< (abs (- better guess)) 1e-9)
        better
        (settle improve better))))

(define (square-root x)
  (settle (lambda (guess) (/ (+ guess (/ x guess)) 2)) 1.))

(square-root 2)
(square-root 12321)
