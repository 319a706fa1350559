; Every core form, cond, and calls in both directions between the evaluator and the compiled library.
(define calls 0)
(define (fib n)
  (set! calls (+ calls 1))
  (cond ((< n 2) n)
        (else (+ (fib (- n 1)) (fib (- n 2))))))
(begin (display (map (lambda (n) (fib n)) '(5 8))) (newline))
(if (> calls 0) (call/cc (lambda (leave) (list 'wrong (leave calls)))))
