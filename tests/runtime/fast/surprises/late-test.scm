; An operation that sees several expressions stands between a test and its branch.
(define machine
  (make-machine '(n exp other val) '()
                '((assign n (const 0))
                  (assign exp (const x))
                  (assign other (const y))
                  loop
                  (assign n (op +) (reg n) (const 1))
                  (test (op >) (reg n) (const 200))
                  (assign val (op variable?) (reg exp))
                  (branch (label end))
                  (assign val (reg exp))
                  (assign exp (reg other))
                  (assign other (reg val))
                  (goto (label loop))
                  end)))
(start machine)
(get-register-contents machine 'n)
