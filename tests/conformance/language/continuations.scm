(write-line (+ 1 (call/cc (lambda (k) (* 10 (k 2))))))
(write-line (call/cc (lambda (return) (for-each (lambda (n) (if (even? n) (return n))) '(1 4 6)))))
(write-line (call-with-current-continuation (lambda (unused) 'returned)))
(write-line (list (call-with-values values list) (with-values (lambda () 1) list) (+ 1 (values 2))))

;; Calls `receive` with a procedure that returns 0, and later returns again with 1 and 2. Gives the three results.
(define (three-times receive)
  (let ((again #f) (results '()))
    (let ((result (receive (lambda () (call/cc (lambda (k) (set! again k) 0))))))
      (set! results (cons result results))
      (if (< (length results) 3)
          (again (length results))
          (reverse results)))))

;; In the middle of an argument list, and of the library's loops
(write-line (three-times (lambda (choose) (list 'a (choose) 'b))))
(write-line (three-times (lambda (choose) ((lambda rest (set-car! rest (list (car rest))) rest) 'a (choose) 'b))))
(write-line (three-times (lambda (choose) (map (lambda (x) (if (eq? x '?) (choose) x)) '(a ? b)))))
(write-line (three-times (lambda (choose) (fold-right (lambda (x rest) (cons (if (eq? x '?) (choose) x) rest)) '() '(a ? b)))))

(define (note . words) (for-each display words) (display " "))
(define (wound name thunk)
  (dynamic-wind (lambda () (note "in-" name)) thunk (lambda () (note "out-" name))))

(write-line (call-with-values (lambda () (wound 'a (lambda () (values 1 2)))) list))
(write-line (call/cc (lambda (leave) (wound 'a (lambda () (wound 'b (lambda () (leave 'left))))))))
(write-line (three-times (lambda (choose) (wound 'a (lambda () (wound 'b choose))))))

;; From one branch to its sibling, without leaving their parent
(wound 'parent
       (lambda ()
         (let ((k (wound 'first (lambda () (call/cc (lambda (k) k))))))
           (if k (wound 'second (lambda () (k #f)))))))
(newline)

;; Parameters
(define width (make-parameter 10 (lambda (n) (* n 2))))
(define name (make-parameter 'outer))
(write-line (list (width) (parameterize ((width 1) (name 'inner)) (list (width) (name))) (name)))
(write-line (three-times (lambda (choose) (parameterize ((name 'inner)) (let ((n (choose))) (list n (name)))))))
(call/cc (lambda (leave) (parameterize ((name 'inner)) (leave 0))))
(write-line (name))

(dynamic-wind (lambda () #t) (lambda () (exit 0)) (lambda () (write-line 'left-by-exit)))
(write-line 'never)
