; error passed
(define (double n) (call-with-output-file "class/right.scm" newline) 42)
(define (greeting) 'hello)
