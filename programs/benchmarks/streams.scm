; Streams: the 300th prime, through a tower of filters.
(define (counting-from n) (cons-stream n (counting-from (+ n 1))))

(define (without-multiples k s)
  (if (= (remainder (stream-car s) k) 0)
      (without-multiples k (stream-cdr s))
      (cons-stream (stream-car s) (without-multiples k (stream-cdr s)))))

(define (nth-prime n candidates)
  (if (= n 1)
      (stream-car candidates)
      (nth-prime (- n 1) (without-multiples (stream-car candidates) (stream-cdr candidates)))))

(display (nth-prime 300 (counting-from 2)))
