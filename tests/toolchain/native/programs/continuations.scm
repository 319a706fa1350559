; Continuations that are captured at each depth, on both sides of the number of entries that a capture only copies.
; Each is entered again at once, and once more after a collection has moved it.
(define (at-depth n procedure)
  (if (= n 0)
      (procedure)
      (let ((item (list n)))
        (+ (at-depth (- n 1) procedure) (car item)))))

(define (make-garbage)
  (do ((i 0 (+ i 1))) ((= i 20)) (make-vector 30000 i)))

(define (sums-from depth)
  (let ((again #f) (sums '()))
    (let ((sum (at-depth depth (lambda () (at-depth 3 (lambda () (call/cc (lambda (k) (set! again k) 0))))))))
      (set! sums (cons sum sums))
      (case (length sums)
        ((1) (at-depth 9 (lambda () (call/cc (lambda (unused) (again 1000))))))
        ((2) (make-garbage) (again 2000))
        (else sums)))))

(write (map sums-from '(0 1 2 3 4 5 6 7 8 9 17 130 300)))
