;;; The samples that only a running program can make. (given 0) is the first.

(vector (lambda () 1)
        map
        (call/cc (lambda (continuation) continuation))
        (guard (problem (#t problem)) (error "Bad thing:" 1 "two"))
        (guard (problem (#t problem)) (vector-ref (vector) 0))
        system-global-environment)
