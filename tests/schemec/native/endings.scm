; An executable that ends in the way that its first argument names.

(define (recur n) (+ 1 (recur n)))
(define kept '())
(define (hoard) (set! kept (cons (make-vector 1000 0) kept)) (hoard))
(define (spin) (spin))
(define (chatter) (write-line "more") (chatter))

(case (string->symbol (cadr (command-line)))
  ((echo) (write (cddr (command-line))) (write (read)) (exit 7))
  ((recur) (recur 0))
  ((hoard) (hoard))
  ((spin) (display "spinning\n") (flush-output) (spin))
  ((chatter) (chatter)))
