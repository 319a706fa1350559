; Records, quasiquote, case, do, streams and promises.
(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
(define-structure pet name legs)

(define (describe p)
  (case (point-x p)
    ((0) 'origin)
    ((1 2) => (lambda (x) `(near ,x ,@(list (point-y p)) #(,x))))
    (else 'far)))

(define (integers-from n)
  (cons-stream n (integers-from (+ n 1))))

(define (sum-below limit)
  (do ((i 0 (+ i 1)) (sum 0 (+ sum i)))
      ((= i limit) sum)))

(define p (make-point 0 5))
(set-point-x! p 2)
(display (describe p))
(when (point? p) (display (pet-legs (make-pet 'cat 4))))
(list (stream-ref (integers-from 1) 20) (force (delay-force (delay 'late))) (sum-below 300))
