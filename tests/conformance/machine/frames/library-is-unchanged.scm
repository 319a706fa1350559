; The library has global variables of its own, so map and case go on using the real car and memv.
(define (car pair) 'mine)
(set! memv #f)
(list (car '(1)) (map abs '(-1 -2)) (case 2 ((1 2) 'low) (else 'high)))
