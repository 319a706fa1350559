(begin
  (define calls 0)
  (define (factorial n)
    (set! calls (+ calls 1))
    (if (= n 1) 1 (* n (factorial (- n 1)))))
  (map factorial '(1 2 3)))
