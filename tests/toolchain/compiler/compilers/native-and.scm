; A generator for `and`, which the expander would otherwise have rewritten, and one for a new form, (constantly datum).
(define (compile-and exp target linkage)
  (compile `(list 'and ,@(cdr exp)) target linkage))

(define compile-known-form compile)

(define (compile exp target linkage)
  (cond ((tagged-list? exp 'and) (compile-and exp target linkage))
        ((tagged-list? exp 'constantly) (compile `(lambda ignored ',(cadr exp)) target linkage))
        (else (compile-known-form exp target linkage))))
