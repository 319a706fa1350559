;; A machine in a Scheme program, as in section 5.2. It adds up the numbers from 1 to n.

(define (drop-one k)
  (- k 1))

(define sum-machine
  (make-machine
   '(n sum)
   (list (list 'drop-one drop-one) (list '+ +) (list '= =))
   '((assign sum (const 0))
     again
       (test (op =) (reg n) (const 0))
       (branch (label done))
       (assign sum (op +) (reg sum) (reg n))
       (assign n (op drop-one) (reg n))
       (goto (label again))
     done)))

(set-register-contents! sum-machine 'n 4)
(start sum-machine)
(display (get-register-contents sum-machine 'sum))
(newline)
