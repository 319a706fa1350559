; apply spreads its last argument, and calls a primitive, a procedure of the program, or apply itself.
(define (three a b c) (list c b a))
(list (apply + 1 2 '(3 4)) (apply three 1 '(2 3)) (apply apply (list max '(1 5 2))) (apply list '()))
