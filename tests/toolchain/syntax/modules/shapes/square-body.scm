(define (area side) (times side side))
