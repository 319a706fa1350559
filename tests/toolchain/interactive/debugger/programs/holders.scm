; Pairs that only a variable, a vector, a constant or a continuation holds, and garbage that the library has seen.

(define box (vector (list 1 2) '(3)))
(define (count-from n) (lambda () (set! n (+ n 1)) n))
(define next (count-from 0))

(define (stir n)
  (vector-set! box 0 (reverse (list (next) (vector-ref box 1))))
  (if (> n 0) (stir (- n 1)) (length (vector-ref box 0))))

(display (+ (stir 1) (call/cc (lambda (k) (k (stir 0))))))
(display box)
