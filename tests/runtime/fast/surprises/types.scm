; Python would add booleans, compare anything for equality, and overflow when an integer meets a float.
(define (try f a b) (guard (e (#t 'error)) (f a b)))
(define (warm f) (do ((i 0 (+ i 1))) ((= i 30)) (try f i 2)))
(for-each
 (lambda (f)
   (warm f)
   (write (list (try f #t 1) (try f 1 "ab") (try f (expt 10 400) .5) (try f 1/2 1/2) (try f 0 1.5) (try f '() '()))))
 (list (lambda (a b) (+ a b)) (lambda (a b) (* a b)) (lambda (a b) (= a b)) (lambda (a b) (< a b)) (lambda (a b) (/ b a))))
