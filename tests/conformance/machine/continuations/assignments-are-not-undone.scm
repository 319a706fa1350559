; A continuation brings back the stack, and not the contents of frames.
(define (count-to limit)
  (let ((n 0) (again #f))
    (call/cc (lambda (k) (set! again k)))
    (set! n (+ n 1))
    (if (< n limit) (again #f) n)))
(count-to 500)
