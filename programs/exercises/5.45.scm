; Exercise 5.45: the stack that factorial uses when it is interpreted, when it is compiled, and in a machine made for it.
;
;   schemec growth programs/exercises/5.45.scm
;
; The row "mixed" is compile-and-go. For large n, compiled code makes 3/16 of the evaluator's pushes and reaches 3/5 of
; its depth, and the machine 1/16 and 2/5. Most of the compiler's extra pushes guard the calls of =, - and *, which it
; must treat as unknown procedures. To see what open-coding them gains:
;
;   schemec growth programs/exercises/5.45.scm --mode mixed -O1

(define (factorial n)
  (if (= n 1)
      1
      (* (factorial (- n 1)) n)))

(define factorial-machine
  (make-machine
   '(n val continue)
   (list (list '= =) (list '- -) (list '* *))
   '((perform (op initialize-stack))
     (assign continue (label finished))
    descend
     (test (op =) (reg n) (const 1))
     (branch (label bottom))
     (save continue)
     (save n)
     (assign continue (label multiply))
     (assign n (op -) (reg n) (const 1))
     (goto (label descend))
    bottom
     (assign val (const 1))
     (goto (reg continue))
    multiply                            ; val holds (n - 1)!
     (restore n)
     (restore continue)
     (assign val (op *) (reg val) (reg n))
     (goto (reg continue))
    finished
     (perform (op print-stack-statistics)))))

(set-register-contents! factorial-machine 'n 5)
(start factorial-machine)
(list (factorial 5) (get-register-contents factorial-machine 'val))
