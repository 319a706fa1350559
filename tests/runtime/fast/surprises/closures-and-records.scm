; Hot code that -O3 compiles to flat closures, boxes, records and multiple values meets other callees and other types.
(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
(define-record-type other (make-other x) other? (x other-x))

(define (make-counter step)
  (let ((total 0))
    (lambda amounts (set! total (+ total step (apply + amounts))) total)))

(define (make-parity n)
  (letrec ((even (lambda (k) (if (= k 0) (list even n) (odd (- k 1)))))
           (odd (lambda (k) (if (= k 0) (list odd n) (even (- k 1))))))
    even))

(define callees (vector (make-counter 1) (make-counter 2) (lambda (n) (cadr ((make-parity n) 3))) - abs point?))

(define (moved p n)
  (let ((before (point-x p)))
    (set-point-x! p n)
    (if (= n 37) (values before) (values before (point-x p)))))

(define (try n)
  (let ((p (if (= n 33) (make-other n) (make-point n (map + (list n 1) (list 2 3 4))))))
    (call-with-values (lambda () (moved p (* n 1)))
      (lambda (old new)
        (list old new (point? p) (list-ref (point-y p) (quotient n 19))
              ((vector-ref callees (remainder n (+ 1 (quotient n 7)))) n))))))

(do ((n 0 (+ n 1))) ((= n 40) (try 37))
  (display (guard (e (#t (condition/report-string e))) (try n))))
