; Streams that have been forced part of the way.
(define (from n) (cons-stream n (from (+ n 1))))
(define integers (from 1))
(define ones (cons-stream 1 ones))
(stream-cdr ones)
(stream-ref integers 2)
