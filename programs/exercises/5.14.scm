; Exercise 5.14: the pushes and the depth of the recursive factorial machine. Both are 2n - 2.
;
;   schemec run programs/exercises/5.14.scm
;   schemec growth programs/exercises/5.14.scm

(define factorial-machine
  (make-machine
   '(n val continue)
   (list (list '= =) (list '- -) (list '* *))
   '(  (perform (op initialize-stack))
       (assign continue (label report))
     factorial
       (test (op =) (reg n) (const 1))
       (branch (label one))
       (save continue)
       (save n)
       (assign continue (label multiply))
       (assign n (op -) (reg n) (const 1))
       (goto (label factorial))
     multiply
       (restore n)
       (restore continue)
       (assign val (op *) (reg n) (reg val))
       (goto (reg continue))
     one
       (assign val (const 1))
       (goto (reg continue))
     report
       (perform (op print-stack-statistics)))))

(define (measure n)
  (set-register-contents! factorial-machine 'n n)
  (start factorial-machine)
  (display " for n = ")
  (display n))

(for-each measure '(1 2 3 5 10))
(newline)
