;;; Infinite streams: the primes, numbers with no prime factor above 5, and a series for pi made to hurry.

(define (integers-from n)
  (cons-stream n (integers-from (+ n 1))))

(define (show title stream count)
  (display title)
  (display (stream-head stream count))
  (newline))

;; A number is tested against the stream that it may be about to join: the primes up to its root are always ready.
(define primes
  (cons-stream 2 (stream-filter prime? (integers-from 3))))

(define (prime? n)
  (let try ((divisors primes))
    (let ((divisor (stream-car divisors)))
      (or (> (square divisor) n)
          (and (> (remainder n divisor) 0)
               (try (stream-cdr divisors)))))))

(define (union left right)
  (let ((least (min (stream-car left) (stream-car right))))
    (define (after-least stream)
      (if (= (stream-car stream) least) (stream-cdr stream) stream))
    (cons-stream least (union (after-least left) (after-least right)))))

(define (times factor stream)
  (stream-map (lambda (n) (* factor n)) stream))

(define smooth-numbers
  (cons-stream 1 (union (times 2 smooth-numbers) (union (times 3 smooth-numbers) (times 5 smooth-numbers)))))

(define (running-totals stream)
  (define totals
    (cons-stream (stream-car stream) (stream-map + totals (stream-cdr stream))))
  totals)

;; 4 - 4/3 + 4/5 - ...
(define slow-pi
  (running-totals (stream-map (lambda (k) (/ (if (even? k) 4. -4.) (+ k k 1))) (integers-from 0))))

;; The totals fall on either side of the limit in turn, so the midpoint of two neighbours is nearer than both.
(define (midpoints stream)
  (stream-map (lambda (a b) (/ (+ a b) 2)) stream (stream-cdr stream)))

(define (hurried stream)
  (cons-stream (stream-car stream) (hurried (midpoints (stream-cdr stream)))))

(show "primes: " primes 12)
(show "5-smooth numbers: " smooth-numbers 15)
(show "sums for pi: " slow-pi 4)
(show "the same, hurried, ten steps later: " (stream-tail (hurried slow-pi) 10) 2)
