; An object that is a procedure with internal definitions, under two names.
(define (make-account balance)
  (define (withdraw amount) (set! balance (- balance amount)) balance)
  (define (deposit amount) (set! balance (+ balance amount)) balance)
  (define (dispatch message)
    (if (eq? message 'deposit) deposit withdraw))
  dispatch)

(define acc (make-account 50))
(define joint acc)
((acc 'deposit) 40)
((joint 'withdraw) 60)
