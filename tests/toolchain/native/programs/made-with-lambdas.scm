; The lambdas are in the same top-level form as the call of make-machine, which is over when the executable starts.
(define machine
  (make-machine '(a)
                (list (list 'twice (lambda (n) (* 2 n))) (list 'next (let ((step 1)) (lambda (n) (+ n step)))))
                '((assign a (op twice) (const 4)) (assign a (op next) (reg a)))))
(start machine)
