; Two walks take turns through continuations, each at its own depth, and both deep enough for the stack to be frozen.
(define (make-generator depth)
  (define return #f)
  (define (walk n)
    (if (> n 0)
        (begin (if (< (remainder n 40) 6) (yield n))
               (+ 1 (walk (- n 1))))
        0))
  (define (yield value)
    (call/cc (lambda (k) (set! next (lambda () (k #f))) (return value))))
  (define next (lambda () (walk depth) (return #f)))
  (lambda () (call/cc (lambda (k) (set! return k) (next)))))

(define (total generator)
  (let ((value (generator)))
    (if value (+ value (total generator)) 0)))

(total (make-generator 250))
