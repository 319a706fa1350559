;; Nothing here runs more than a few instructions: the primitives do the work.
(define size 100000)
(define long (iota size))
(write-line (list (length long) (apply + long) (last (list-copy long)) (equal? long (reverse (reverse long)))))
(write-line (list (length (append long long)) (member (- size 1) long) (string-length (write-to-string long))))
