; An operation is called like any other procedure: it can escape, raise, and start machines to any depth.
(define (applying procedure)
  (make-machine (list (list 'f procedure)) '((assign val (op f) (reg n)))))

(define (run machine n)
  (set-register-contents! machine 'n n)
  (start machine)
  (get-register-contents machine 'val))

(write-line (call/cc (lambda (escape) (run (applying escape) 'escaped))))
(write-line (guard (e (#t (list 'caught e))) (run (applying (lambda (n) (raise n))) 'up)))
(write-line (guard (e (#t (condition/report-string e))) (run (applying car) 1)))
(write-line (guard (e (#t (condition/report-string e))) (start (make-machine '() '((restore a))))))

(define (depth n) (if (= n 0) 0 (+ 1 (run (applying depth) (- n 1)))))
(write-line (depth 350))

(define counter
  (make-machine
   '(n continue)
   `((more? ,(lambda (n) (< n 1000))) (+ ,+))
   '(loop
     (save n)
     (assign n (op +) (reg n) (const 1))
     (test (op more?) (reg n))
     (branch (label loop))
     (goto (reg continue)))))
(set-register-contents! counter 'n 0)
(start counter)
(write-line (list (counter 'instruction-count) ((counter 'stack) 'pop)))
((counter 'stack) 'print-statistics)
((counter 'stack) 'initialize)
((counter 'stack) 'print-statistics)
(newline)
