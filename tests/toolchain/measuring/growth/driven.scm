; A machine with a procedure that drives it, and an operation that keeps count. Neither is what growth should call.

(define calls 0)
(define (enough? n) (set! calls (+ calls 1)) (> calls n))

(define counter
  (make-machine '(n) `((enough? ,enough?))
    '(again (test (op enough?) (reg n)) (branch (label done)) (save n) (goto (label again)) done)))

(define (try n) (set-register-contents! counter 'n n) (start counter))
(try 3)
