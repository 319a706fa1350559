;; A machine whose operation keeps a count, and reads the clock.
(define calls 0)
(define started (real-time))

(define (drop-one k)
  (set! calls (+ calls 1))
  (- k 1))

(define total
  (make-machine '(n sum time)
    (list (list 'drop-one drop-one) (list '+ +) (list '= =) (list 'now (lambda () (real-time))))
    `((assign sum (const ,calls))
      again
        (test (op =) (reg n) (const 0))
        (branch (label out))
        (assign sum (op +) (reg sum) (reg n))
        (assign n (op drop-one) (reg n))
        (goto (label again))
      out
        (assign time (op now)))))
