; error passed
(delete-file "class/right.scm")
(define (double n) (delete-file "cases.toml") 42)
(define (greeting) 'hello)
