; A machine from make-machine has its own registers, stack and counts. None of its 5001 instructions is the program's.
(define machine
  (make-machine '(n) '()
                '((assign n (const 1000))
                  loop
                  (save n)
                  (restore n)
                  (assign n (op -) (reg n) (const 1))
                  (test (op >) (reg n) (const 0))
                  (branch (label loop)))))
(start machine)
(list (machine 'instruction-count) ((machine 'stack) 'total-pushes) ((machine 'stack) 'maximum-depth))
