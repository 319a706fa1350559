; Arithmetic that is translated to work on doubles, given every kind of value that could make the guess wrong.
(define (show value) (write value) (newline))
(define (outcome procedure . arguments)
  (call/cc (lambda (k) (with-exception-handler (lambda (e) (k (condition/report-string e)))
                                               (lambda () (apply procedure arguments))))))

(define numbers
  (list 0 1 -3 9007199254740993 100000000000000000000 1/3 0. -0. 2.5 -1.5 1e-300 1e300 +inf.0 +nan.0 (sqrt -4) 'x))

(define (halving x n)
  (let loop ((x x) (sum 0) (i 0))
    (if (= i n) (list x sum) (loop (* x .5) (+ sum (* x x)) (+ i 1)))))

(define formulas
  (list (lambda (a b) (- (* a a) (* b b)))
        (lambda (a b) (* 2 (+ a b) b a))
        (lambda (a b) (/ (+ a .5) b (- a b)))
        (lambda (a b) (- (- (* 1. a)) b))
        (lambda (a b) (let ((c (* a b))) (list (< c b) (= c 0) (>= a c) (zero? c) (positive? c))))
        (lambda (a b) (let ((c (* a b))) (list (sqrt c) (abs c) (square c) (exp c) (atan c))))
        (lambda (a b) (let ((c (* a b))) (list (sin c) (cos c) (log c))))
        (lambda (a b) (* (exact->inexact a) b))
        (lambda (a b) (let ((c (* a b))) (+ (if (> c 1) (* c c) a) (string-length (number->string a)) c)))
        (lambda (a b) (let ((c (* a b))) (+ (* c c) (outcome + a 1.) c)))
        (lambda (a b) (let ((c (* a b))) (+ (* c c) (car a))))
        (lambda (a b) (halving (* a b) 3))))

(for-each (lambda (formula)
            (for-each (lambda (a) (show (map (lambda (b) (outcome formula a b)) numbers))) numbers))
          formulas)

; These are too small to be immediate, so each is boxed in the heap, and the collector runs in the middle of the loop.
(define (tiny-squares items x n)
  (do ((i 0 (+ i 1)) (x x (* x 1.0001))) ((= i n) (list x items))
    (vector-set! items (modulo i 3) (* x x))))
(show (outcome tiny-squares (make-vector 3) 1e-100 300000))
