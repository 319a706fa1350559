; Streams: a sieve for primes, numbers with small factors, partial sums, and the pairs of integers.
(define size 240)

(define (from n) (cons-stream n (from (+ n 1))))

(define (nth stream n)
  (if (= n 0)
      (stream-car stream)
      (nth (stream-cdr stream) (- n 1))))

(define (transform f stream)
  (cons-stream (f (stream-car stream)) (transform f (stream-cdr stream))))

(define (keep good? stream)
  (if (good? (stream-car stream))
      (cons-stream (stream-car stream) (keep good? (stream-cdr stream)))
      (keep good? (stream-cdr stream))))

(define (add one other)
  (cons-stream (+ (stream-car one) (stream-car other))
               (add (stream-cdr one) (stream-cdr other))))

(define (primes-among stream)
  (let ((prime (stream-car stream)))
    (cons-stream prime
                 (primes-among (keep (lambda (n) (> (remainder n prime) 0)) (stream-cdr stream))))))

(define (unite one other)
  (let ((a (stream-car one))
        (b (stream-car other)))
    (cond ((< a b) (cons-stream a (unite (stream-cdr one) other)))
          ((> a b) (cons-stream b (unite one (stream-cdr other))))
          (else (cons-stream a (unite (stream-cdr one) (stream-cdr other)))))))

(define (smooth-numbers)
  (define (multiples factor) (transform (lambda (n) (* n factor)) numbers))
  (define numbers (cons-stream 1 (unite (multiples 2) (unite (multiples 3) (multiples 5)))))
  numbers)

(define (running-totals stream)
  (define totals (cons-stream (stream-car stream) (add totals (stream-cdr stream))))
  totals)

(define (alternate one other)
  (cons-stream (stream-car one) (alternate other (stream-cdr one))))

(define (pairs-from n)
  (cons-stream (list n n)
               (alternate (transform (lambda (m) (list n m)) (from (+ n 1)))
                          (pairs-from (+ n 1)))))

(define (one-round n)
  (+ (nth (primes-among (from 2)) 200)
     (nth (smooth-numbers) (+ 2000 n))
     (nth (running-totals (from n)) 5000)
     (apply + (nth (keep (lambda (pair) (odd? (apply + pair))) (pairs-from n)) 2000))))

(display (apply + (map one-round (iota size))))
