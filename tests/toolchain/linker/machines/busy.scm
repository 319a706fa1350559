; A program that does much besides making its machine.
(display "welcome")
(define calls 0)
(define (times! a b)
  (set! calls (+ calls 1))
  (display calls)
  (* a b))

(define product
  (make-machine '(a b val) (list (list 'times! times!)) '((assign val (op times!) (reg a) (reg b)))))

(with-output-to-file "results.txt" (lambda () (display "new")))
(let loop () (display (read)) (loop))
(let forever () (forever))

(set-register-contents! product 'a 6)
(set-register-contents! product 'b 7)
(start product)
(display (+ 1 (get-register-contents product 'val)))
(define (times! a b) 'too-late)
(set-register-contents! product 'b 100)
(start product)
(exit 9)
