; Closures: procedures that are made, composed and called, and that keep state.
(define (make-adder n) (lambda (x) (+ x n)))
(define (compose f g) (lambda (x) (f (g x))))

(define (make-tally total)
  (lambda (amount)
    (set! total (+ total amount))
    total))

(define (add-all n)
  (if (= n 0)
      (lambda (x) x)
      (compose (make-adder n) (add-all (- n 1)))))

(define (repeat rounds tally)
  (tally ((add-all 40) rounds))
  (if (= rounds 0)
      (tally 0)
      (repeat (- rounds 1) tally)))

(display (repeat 1500 (make-tally 0)))
