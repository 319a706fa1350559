; This cons-stream delays nothing, and from has no conditional, so the run ends at 10,000 entries.
(define (cons-stream first rest) (cons first (lambda () rest)))
(define (from n) (cons-stream n (from (+ n 1))))
(from 0)
