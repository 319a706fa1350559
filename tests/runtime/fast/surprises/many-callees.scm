; One call site meets ever more kinds of procedure, and at last something that is none.
(define (call f x) (f x))
(define (make-adder n) (lambda (x) (+ x n)))
(for-each
 (lambda (f)
   (do ((i 0 (+ i 1)) (sum 0 (+ sum (call f i)))) ((= i 25) (display sum))))
 (list (make-adder 1) (make-adder 2) - square (lambda all (length all)) (lambda (x #!optional y) x) abs
       (lambda (x) (define y x) y) (lambda (x) (call/cc (lambda (k) (k x)))) 'no-procedure))
