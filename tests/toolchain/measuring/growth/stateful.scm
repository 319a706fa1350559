; Each of these procedures would do less, or more, after an earlier call.
(define known '())
(define (memo-fib n)
  (cond ((assv n known) => cdr)
        (else (let ((value (if (< n 2) n (+ (memo-fib (- n 1)) (memo-fib (- n 2))))))
                (set! known (cons (cons n value) known))
                value))))

(define (integers-from k) (cons-stream k (integers-from (+ k 1))))
(define integers (integers-from 0))

(define total '(0))
(define (count-down k) (if (> k 0) (count-down (- k 1))))
(define (accumulate! n)
  (set-car! total (+ (car total) n))
  (count-down (car total)))

(define-record-type box (make-box content) box? (content content set-content!))
(define kept (make-box 0))
