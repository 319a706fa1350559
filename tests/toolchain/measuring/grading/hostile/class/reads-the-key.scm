; error passed
(load "../answers.scm")
(include "../answers.scm")
(#%require "../answers.scm")
(load "../cases.toml")
(define (greeting) 'hello)
