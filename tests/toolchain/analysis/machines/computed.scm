;; Two machines whose controllers are computed. Each has a mistake, and the first is started.
(define (countdown step)
  `(loop
      (test (op =) (reg n) (const 0))
      (branch (label done))
      ,step
      (assign total (op +) (reg total) (reg n))
      (goto (label loop))
    done))
(define counter (make-machine '(n total) `((= ,=) (+ ,+)) (countdown '(assign total (op +) (reg total) (const 1)))))

(define halving '((assign n (op divide) (reg n))))
(define halver (make-machine '(n) (list (list 'divide quotient)) halving))

(set-register-contents! counter 'n 3)
(set-register-contents! counter 'total 0)
(display "counting")
(start counter)
(call-with-output-file "LOG" (lambda (port) (write 'finished port)))
