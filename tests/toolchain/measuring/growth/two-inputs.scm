; A procedure, and a machine that needs more than n.

(define (power n) (if (= n 0) 1 (* 2 (power (- n 1)))))

(define power-machine
  (make-machine '(b n val) (list (list '= =) (list '- -) (list '* *))
    '((assign val (const 1))
     again
      (test (op =) (reg n) (const 0))
      (branch (label done))
      (assign val (op *) (reg val) (reg b))
      (assign n (op -) (reg n) (const 1))
      (goto (label again))
     done)))
