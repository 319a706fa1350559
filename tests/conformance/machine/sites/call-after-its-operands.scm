; Evaluating the operand moves the site into another procedure. By the time car is applied, it is back at the call.
(define (same x) x)
(define (f x) (car (same x)))
(f '())
