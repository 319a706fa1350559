; Tree recursion: the pushes grow exponentially, but the depth only in step with n.
(define (fib n)
  (if (< n 2)
      n
      (+ (fib (- n 1)) (fib (- n 2)))))

(fib 10)
(fib 20)
