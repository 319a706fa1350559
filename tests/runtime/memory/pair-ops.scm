(define (swap! pair) (set-cdr! pair (list (car pair) (cdr pair))) (list pair pair))
