;; A list of the values that cannot be read back. It is valid in every dialect.

(define (square x) (* x x))
(define forced (delay "a\n"))
(define forced-list (delay (list 1)))

(define (print-both value)
  (display value)
  (write value)
  (newline))

(force forced)
(force forced-list)
(for-each print-both
          (list car cadddr list map square (lambda (x) x) (call-with-current-continuation (lambda (k) k)) forced
                forced-list (delay 1) (current-output-port) (current-input-port) (read) (display "")))
(list 1 'a "b" (vector (cons 1 2) '()) ''x car)
(values 1 "two")
(error 'who "~a and ~s" "one" "two")
