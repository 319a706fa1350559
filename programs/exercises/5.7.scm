; Exercise 5.7: the two exponentiation machines of exercise 5.4, tried on the simulator.
;
;   schemec run programs/exercises/5.7.scm
;   schemec run programs/exercises/5.7.scm::recursive-expt --set b=3 --set n=4 --stats

(define arithmetic
  (list (list '= =) (list '- -) (list '* *)))

(define recursive-expt
  (make-machine
   '(b n val continue)
   arithmetic
   '(  (assign continue (label expt-done))
     expt-loop
       (test (op =) (reg n) (const 0))
       (branch (label base-case))
       (save continue)                   ; b never changes, and n is not needed again
       (assign n (op -) (reg n) (const 1))
       (assign continue (label multiply))
       (goto (label expt-loop))
     multiply
       (restore continue)
       (assign val (op *) (reg b) (reg val))
       (goto (reg continue))
     base-case
       (assign val (const 1))
       (goto (reg continue))
     expt-done)))

(define iterative-expt
  (make-machine
   '(b n counter val)
   arithmetic
   '(  (assign counter (reg n))
       (assign val (const 1))
     expt-iter
       (test (op =) (reg counter) (const 0))
       (branch (label expt-done))
       (assign counter (op -) (reg counter) (const 1))
       (assign val (op *) (reg b) (reg val))
       (goto (label expt-iter))
     expt-done)))

(define (try machine b n)
  (set-register-contents! machine 'b b)
  (set-register-contents! machine 'n n)
  (start machine)
  (display (get-register-contents machine 'val))
  (newline))

(try recursive-expt 2 10)
(try iterative-expt 2 10)
