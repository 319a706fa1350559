; Two procedures with the same code and different frames, as in section 3.2.3.
(define (make-withdraw balance)
  (lambda (amount)
    (if (< balance amount)
        "not enough"
        (begin (set! balance (- balance amount))
               balance))))

(define w1 (make-withdraw 100))
(define w2 (make-withdraw 100))
(w1 30)
