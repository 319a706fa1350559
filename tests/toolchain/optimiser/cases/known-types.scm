; Programs on which type inference must not be too sure.
(define (show value) (write value) (newline))
(define (outcome thunk) (call/cc (lambda (k) (with-exception-handler (lambda (e) (k 'failed)) thunk))))

; A list stops being one when a pair of it is changed, whether here or in a call.
(define (cut-here n)
  (let ((items (iota n)))
    (set-cdr! (cdr items) 'end)
    (map (lambda (x) (* x x)) items)))
(define (cut! items) (if (pair? (cddr items)) (begin (cut! (cdr items)) items) (set-cdr! items 'end)))
(define (cut-in-a-call n)
  (let ((items (iota n)))
    (cut! items)
    (map (lambda (x) (* x x)) items)))
(show (map outcome (list (lambda () (cut-here 4)) (lambda () (cut-in-a-call 4)))))

; A register changes its type on a later iteration.
(define (changes n)
  (let loop ((x 0) (i 0))
    (cond ((= i n) x)
          ((exact-integer? x) (loop (if (= x 2) (list x) (+ x 1)) (+ i 1)))
          ((pair? x) (loop (+ (car x) .5) (+ i 1)))
          (else (loop (vector x) (+ i 1))))))
(show (map changes (iota 6)))

; Doubling leaves the fixnums, though counting does not.
(show (let loop ((i 0) (x 1)) (if (= i 70) (+ x 1) (loop (+ i 1) (+ x x)))))

; Records of two types reach one place.
(define-record-type point (make-point x) point? (x point-x))
(define-record-type circle (make-circle r) circle? (r circle-r))
(define (size flag)
  (let ((shape (if flag (make-point 1) (make-circle 2))))
    (list (point? shape) (outcome (lambda () (point-x shape))))))
(show (map size '(#t #f)))

; A value is loaded again after a store that may have changed it.
(define (aliased a b)
  (let ((before (car a)))
    (set-car! b 'new)
    (list before (car a))))
(show (apply aliased (make-list 2 (list 'old))))

; Strings that print alike are still two objects.
(define (same? x) (list (eq? x "a") (eq? x "a")))
(show (same? (string #\a)))

; The parameters of a loop change places, with a call on only some iterations.
(define (rotate a b c n)
  (cond ((= n 0) (list a b c))
        ((even? n) (rotate b c a (- n 1)))
        (else (show a) (rotate c a (list b) (- n 1)))))
(show (rotate 1 2 3 4))
