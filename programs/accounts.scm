; Objects as closures: each account keeps its balance in the frame of the call that made it.
(define (open-account balance)
  (define (change-by amount)
    (if (< (+ balance amount) 0)
        'refused
        (begin (set! balance (+ balance amount))
               balance)))
  (lambda (request . arguments)
    (case request
      ((deposit) (change-by (car arguments)))
      ((withdraw) (change-by (- (car arguments))))
      ((balance) balance)
      (else (error "an account does not understand" request)))))

(define savings (open-account 100))

(savings 'withdraw 30)
(savings 'withdraw 80)
(savings 'deposit 5/2)
