; Given to the class, for the exercise on square roots.

(define (average a b) (/ (+ a b) 2))

(define (close-enough? a b) (< (abs (- a b)) 1e-6))
