; Closures: higher-order procedures, Church numerals, continuation-passing style, and objects that take messages.
(define size 3900)

(define (compose f g) (lambda (x) (f (g x))))

(define (repeated f n)
  (if (= n 1) f (compose f (repeated f (- n 1)))))

(define (sum term a next b)
  (define (iter a result)
    (if (> a b)
        result
        (iter (next a) (+ result (term a)))))
  (iter a 0))

(define (increment n) (+ n 1))

(define zero (lambda (f) (lambda (x) x)))
(define (successor n) (lambda (f) (lambda (x) (f ((n f) x)))))
(define (times m n) (lambda (f) (m (n f))))
(define (integer->church n) (if (= n 0) zero (successor (integer->church (- n 1)))))
(define (church->integer n) ((n increment) 0))

(define (fib-k n k)
  (if (< n 2)
      (k n)
      (fib-k (- n 1)
             (lambda (a)
               (fib-k (- n 2)
                      (lambda (b) (k (+ a b))))))))

(define (map-k f items k)
  (if (null? items)
      (k '())
      (f (car items)
         (lambda (head)
           (map-k f (cdr items) (lambda (tail) (k (cons head tail))))))))

(define (make-tank level)
  (define (fill! amount)
    (set! level (+ level amount))
    level)
  (define (drain! amount)
    (if (> amount level)
        'too-low
        (fill! (- amount))))
  (define (dispatch message)
    (cond ((eq? message 'fill!) fill!)
          ((eq? message 'drain!) drain!)
          ((eq? message 'level) level)
          (else (error "Unknown message:" message))))
  dispatch)

(define (pour-around tanks amount)
  (for-each (lambda (from to)
              (if (number? ((from 'drain!) amount))
                  ((to 'fill!) amount)))
            tanks
            (append (cdr tanks) (list (car tanks)))))

(define (one-round n)
  (let ((tanks (map make-tank (iota 50))))
    (do ((amount 1 (+ amount 1))) ((> amount 40))
      (pour-around tanks amount))
    (+ (sum (repeated (lambda (x) (+ x n)) 20) 1 increment 300)
       (church->integer (times (integer->church 60) (integer->church (+ 70 (remainder n 10)))))
       (map-k fib-k (iota 16) (lambda (numbers) (apply + numbers)))
       (apply max (map (lambda (tank) (tank 'level)) tanks)))))

(display (sum one-round 1 increment size))
