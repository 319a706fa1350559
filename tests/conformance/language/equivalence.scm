(define (compare same?)
  (write-line (list (same? 'a 'a) (same? '() '()) (same? 1000 (* 10 100)) (same? #\a #\a) (same? car car)
                    (same? 2 2.) (same? 1 #t) (same? 0 #f) (same? '() #f) (same? 0. -0.)
                    (same? (list 1) (list 1)) (same? (string #\a) (string #\a)) (same? (vector 1) (vector 1)))))
(for-each compare (list eq? eqv? equal?))
(write-line (list (eqv? 1/2 (/ 2 4)) (eqv? 1.5 (/ 3. 2)) (eqv? (expt 10 30) (expt 10 30)) (eqv? 1/2 .5)))
(write-line (list (equal? '(1 #(2 "x") . 3) (cons 1 (cons (vector 2 "x") 3))) (equal? '(1) '(1.)) (equal? #(1) #(1 2))))

;; Only #f is false.
(write-line (map (lambda (value) (if value 'yes 'no)) (list 0 0. "" '() #() #\null #f)))
(write-line (list (not 0) (not #f) (not '()) (false? #f) (false? 0) true false))
(write-line (list (boolean? #f) (boolean? 0) (boolean? '()) (boolean=? #t #t #t) (boolean=? #t #f)))
(write-line (map procedure? (list car map (lambda () 1) apply 'car '(lambda () 1) (call/cc (lambda (k) k)))))

(define (greet #!optional name)
  (if (default-object? name) 'nobody name))
(write-line (list (greet) (greet 'you) ((constant-procedure 1) 2 3)))
