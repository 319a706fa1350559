(define (double n) (* 2 n)) ; the secret of the answer key
