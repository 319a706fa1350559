;; Two machines, one of which is started by an operation of the other.
(define (drop-one k)
  (- k 1))

(define multiplier
  (make-machine '(a b product) (list (list '* *))
    '(multiply
        (assign product (op *) (reg a) (reg b)))))

(define (times x y)
  (set-register-contents! multiplier 'a x)
  (set-register-contents! multiplier 'b y)
  (start multiplier)
  (get-register-contents multiplier 'product))

(define (make-factorial)
  (make-machine '(n val continue)
    (list (list 'drop-one drop-one) (list 'times times) (list '= =))
    '((assign continue (label fact-done))
      fact-loop
        (test (op =) (reg n) (const 1))
        (branch (label base-case))
        (save continue)
        (save n)
        (assign n (op drop-one) (reg n))
        (assign continue (label after-fact))
        (goto (label fact-loop))
      after-fact
        (restore n)
        (restore continue)
        (assign val (op times) (reg n) (reg val))
        (goto (reg continue))
      base-case
        (assign val (const 1))
        (goto (reg continue))
      fact-done)))

(define factorial (make-factorial))
(set-register-contents! factorial 'n 3)
(start factorial)
(display (get-register-contents factorial 'val))
