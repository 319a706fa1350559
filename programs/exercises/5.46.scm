; Exercise 5.46: the stack that tree-recursive Fibonacci uses when it is interpreted, when it is compiled, and in a
; machine made for it.
;
;   schemec growth programs/exercises/5.46.scm --n 2..12
;
; The row "mixed" is compile-and-go. The pushes grow as Fib(n + 1) does, by factors of 56, 10 and 3, and the depth
; grows as n does. The machine does without the restore and the save that exercise 5.6 finds to be needless.

(define (fib n)
  (if (< n 2)
      n
      (+ (fib (- n 1)) (fib (- n 2)))))

(define fib-machine
  (make-machine
   '(n val continue)
   (list (list '< <) (list '- -) (list '+ +))
   '((perform (op initialize-stack))
     (assign continue (label finished))
    descend
     (test (op <) (reg n) (const 2))
     (branch (label leaf))
     (save continue)
     (save n)
     (assign continue (label second-call))
     (assign n (op -) (reg n) (const 1))
     (goto (label descend))
    leaf
     (assign val (reg n))
     (goto (reg continue))
    second-call                         ; val holds Fib(n - 1)
     (restore n)
     (save val)
     (assign continue (label add))
     (assign n (op -) (reg n) (const 2))
     (goto (label descend))
    add                                 ; val holds Fib(n - 2)
     (assign n (reg val))
     (restore val)
     (assign val (op +) (reg val) (reg n))
     (restore continue)
     (goto (reg continue))
    finished
     (perform (op print-stack-statistics)))))

(set-register-contents! fib-machine 'n 6)
(start fib-machine)
(list (fib 6) (get-register-contents fib-machine 'val))
