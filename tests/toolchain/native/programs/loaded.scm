; It loads itself once, and defines a macro that the file which loads it uses.
(define-syntax twice (syntax-rules () ((_ e) (list e e))))
(define (halve n) (/ n 2))
(set! depth (+ depth 1))
(display (pathname-name (current-load-pathname)))
(if (< depth 2) (load "loaded.scm") depth)
