;; Machines that stop in every way: by an escape, an error, a breakpoint of their own, and the end of their input.
(define (machine-for operation)
  (make-machine '(a) (list (list 'act operation))
    '(begin
        (assign a (const 1))
        (assign a (op act) (reg a))
      after
        (perform (op print) (reg a)))))

(display (call/cc (lambda (k) (start (machine-for k)))))
(display (guard (problem (#t 'caught)) (start (machine-for car))))
(display (guard (problem (#t 'caught)) (start (machine-for (lambda (a) (car a))))))
(for-each start (list (machine-for -) (make-machine '() '() '()) (machine-for force)))

(define paused (machine-for (lambda (a) (+ a 1))))
(set-breakpoint paused 'after 1)
(paused 'trace-on)
(start paused)
(proceed-machine paused)

(start (make-machine '(a) (list (list 'read read)) '(again (assign a (op read)) (goto (label again)))))
(display 'end)
