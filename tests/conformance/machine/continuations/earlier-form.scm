; A continuation ends with its own top-level form. The program then goes on after the form that called it.
(define again #f)
(display (+ 1 (call/cc (lambda (k) (set! again k) 1))))
(begin (again 10) (display "wrong"))
(display " end")
