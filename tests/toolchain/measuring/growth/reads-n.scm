; Factorial machines for exercise 5.14, as readers write them. Each reads n, prints its statistics, and starts again.

(define (ask) (display "n? ") (read))
(define (five) 5)

(define operations
  (list (list '= =) (list '- -) (list '* *) (list 'read read) (list 'ask ask) (list 'five five) (list 'print display)))

(define factorial
  '((assign continue (label done))
   descend
    (test (op =) (reg n) (const 1))
    (branch (label bottom))
    (save continue)
    (save n)
    (assign n (op -) (reg n) (const 1))
    (assign continue (label multiply))
    (goto (label descend))
   multiply
    (restore n)
    (restore continue)
    (assign val (op *) (reg n) (reg val))
    (goto (reg continue))
   bottom
    (assign val (const 1))
    (goto (reg continue))
   done
    (perform (op print) (reg val))
    (perform (op print-stack-statistics))))

(define (looping before after)
  (make-machine '(n val continue b) operations `(again ,@before ,@factorial ,@after (goto (label again)))))

(define initialize '(perform (op initialize-stack)))
(define read-n '(assign n (op read)))

(define initializes-first (looping (list initialize read-n) '()))
(define reads-first (looping (list read-n initialize) '()))
(define initializes-last (looping (list read-n) (list initialize)))
(define prompts (looping (list initialize '(assign n (op ask))) '()))
(define reads-two (looping (list initialize '(assign b (op read)) read-n) '()))
(define never-asks (looping (list initialize '(assign n (op five))) '()))

(start initializes-first)
