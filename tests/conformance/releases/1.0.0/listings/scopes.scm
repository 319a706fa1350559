; Binding forms and optional parameters. Since it uses eval, optimised code must guard against redefinition.
(define (parity n #!optional offset)
  (define start (if (default-object? offset) n (+ n offset)))
  (letrec ((even (lambda (k) (or (= k 0) (odd (- k 1)))))
           (odd (lambda (k) (and (> k 0) (even (- k 1))))))
    (cond ((even start) 'even) (else 'odd))))

(define (tally items)
  (let loop ((items items) (count 0))
    (unless (null? items) (set! count (+ count (abs (car items)))))
    (if (null? items) count (loop (cdr items) count))))

(display (let* ((a (parity 300)) (b (parity 300 1))) (list a b)))
(display (+ 1 (tally '(1 -2 3))))
(eval '(define abs -) user-initial-environment)
(tally (map (lambda (x) (* x x)) '(1 2 3)))
