; A primitive and a procedure change while a loop that uses them is running, and between loops.
(define (step n) (+ n 1))
(define (loop i sum)
  (if (= i 40) (set! + -))
  (if (= i 60) (eval '(define (step n) (* n 2)) user-initial-environment))
  (if (= i 80) sum (loop (- i -1) (+ sum (step i)))))
(display (loop 0 0))
(define (* a b) a)
(display (loop 61 0))
