; A machine takes an expression apart with the evaluator's operations, and also changes it.
(define machine
  (make-machine '(n sum exp rest val) '()
                '((assign n (const 0))
                  (assign sum (const 0))
                  loop
                  (assign val (op text-of-quotation) (reg exp))
                  (assign sum (op +) (reg sum) (reg val))
                  (assign n (op +) (reg n) (const 1))
                  (assign val (op quotient) (reg n) (const 100))
                  (assign rest (op cdr) (reg exp))
                  (perform (op set-car!) (reg rest) (reg val))
                  (test (op <) (reg n) (const 300))
                  (branch (label loop)))))
(set-register-contents! machine 'exp ''0)
(start machine)
(get-register-contents machine 'sum)
