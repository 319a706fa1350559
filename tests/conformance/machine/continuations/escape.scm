; Calling a continuation abandons the additions that are waiting on the stack.
(define (sum items leave)
  (cond ((null? items) 0)
        ((number? (car items)) (+ (car items) (sum (cdr items) leave)))
        (else (leave (car items)))))
(define (total items) (call/cc (lambda (leave) (sum items leave))))
(list (total '(1 2 3)) (total '(1 2 oops 3)))
