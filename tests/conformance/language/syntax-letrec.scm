(define (show value) (write value) (newline))
(define (here) (call/cc (lambda (k) k)))

;; When an initial value returns a second time, letrec stores every variable again, and letrec* only the later ones.
(show (letrec ((level 'fresh) (back (here)))
        (if (procedure? back) (begin (set! level 'changed) (back 'again)) level)))
(show (letrec* ((level 'fresh) (back (here)))
        (if (procedure? back) (begin (set! level 'changed) (back 'again)) level)))
(show (letrec ((x (call/cc list)) (y (call/cc list)))
        (if (procedure? x) (x (pair? y)))
        (if (procedure? y) (y (pair? x)))
        (let ((x (car x)) (y (car y)))
          (and (call/cc x) (call/cc y) (call/cc x)))))

;; So no initial value can use another.
(define (outcome thunk) (call/cc (lambda (k) (with-exception-handler (lambda (error) (k 'unassigned)) thunk))))
(show (list (outcome (lambda () (letrec ((a 1) (b (+ a 1))) b)))
            (outcome (lambda () (letrec ((a (list 1)) (f (lambda () a)) (b (f))) b)))
            (outcome (lambda () (letrec* ((a 1) (b (+ a 1))) b)))))

(define (identity x) x)
(show (letrec ((even? (identity (lambda (n) (or (= n 0) (odd? (- n 1))))))
               (ones (cons-stream 1 ones))
               (odd? (identity (lambda (n) (and (> n 0) (even? (- n 1)))))))
        (list (even? 10) (stream-car (stream-cdr ones)))))
