; A machine may be handed in as a call of make-machine.

(define fibonacci-machine
  (make-machine
   '(n val continue)
   (list (list '< <) (list '- -) (list '+ +))
   '(  (assign continue (label done))
     fibonacci
       (test (op <) (reg n) (const 2))
       (branch (label small))
       (save continue)
       (save n)
       (assign n (op -) (reg n) (const 1))
       (assign continue (label have-first))
       (goto (label fibonacci))
     have-first
       (restore n)
       (save val)
       (assign n (op -) (reg n) (const 2))
       (assign continue (label have-both))
       (goto (label fibonacci))
     have-both
       (restore n)
       (assign val (op +) (reg val) (reg n))
       (restore continue)
       (goto (reg continue))
     small
       (assign val (reg n))
       (goto (reg continue))
     done)))

(set-register-contents! fibonacci-machine 'n 6)
(start fibonacci-machine)
(display (get-register-contents fibonacci-machine 'val))
