; Its output, its counts and its mistakes depend on every option that can matter to Scheme.
(define (work n)
  (if (> n 0)
      (cons 'Item (work (- n 1)))
      (map (lambda (x) x) (iota (+ (random 9) (if (eq? 'A 'a) 10 0))))))
(define (never-called) (WORK 1))
(display (length (work 3)))
(display (eval '(work 1) system-global-environment))
