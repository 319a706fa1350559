; Exercise 5.21: two machines that count the leaves of a tree.
;
;   schemec run programs/exercises/5.21.scm
;   schemec run programs/exercises/5.21.scm::with-counter --set 'tree=((1 2) (3 (4)))' --stats

(define (leaf? tree)
  (not (pair? tree)))

(define tree-operations
  (list (list 'null? null?) (list 'leaf? leaf?) (list 'car car) (list 'cdr cdr) (list '+ +)))

; Part a adds the counts of the car and the cdr, so the first count waits on the stack for the second.
(define recursive
  (make-machine
   '(tree val right continue)
   tree-operations
   '(  (assign continue (label done))
     count
       (test (op null?) (reg tree))
       (branch (label empty))
       (test (op leaf?) (reg tree))
       (branch (label leaf))
       (save continue)
       (save tree)
       (assign tree (op car) (reg tree))
       (assign continue (label after-car))
       (goto (label count))
     after-car
       (restore tree)
       (save val)
       (assign tree (op cdr) (reg tree))
       (assign continue (label after-cdr))
       (goto (label count))
     after-cdr
       (assign right (reg val))
       (restore val)
       (restore continue)
       (assign val (op +) (reg val) (reg right))
       (goto (reg continue))
     empty
       (assign val (const 0))
       (goto (reg continue))
     leaf
       (assign val (const 1))
       (goto (reg continue))
     done)))

; Part b carries the count along in val, so the call on the cdr is a tail call.
(define with-counter
  (make-machine
   '(tree val continue)
   tree-operations
   '(  (assign val (const 0))
       (assign continue (label done))
     count
       (test (op null?) (reg tree))
       (branch (label return))
       (test (op leaf?) (reg tree))
       (branch (label leaf))
       (save continue)
       (save tree)
       (assign tree (op car) (reg tree))
       (assign continue (label after-car))
       (goto (label count))
     after-car
       (restore tree)
       (restore continue)
       (assign tree (op cdr) (reg tree))
       (goto (label count))
     leaf
       (assign val (op +) (reg val) (const 1))
     return
       (goto (reg continue))
     done)))

(define (count-leaves machine tree)
  (set-register-contents! machine 'tree tree)
  (start machine)
  (get-register-contents machine 'val))

(display (count-leaves recursive '((1 2) (3 (4)) 5)))
(newline)
(display (count-leaves with-counter '((1 2) (3 (4)) 5)))
(newline)
