; One global is defined again and again, between loops that use it.
(define step 0)
(define (total n) (if (= n 0) 0 (+ step (total (- n 1)))))
(do ((i 0 (+ i 1))) ((= i 40))
  (eval (list 'define 'step i) user-initial-environment)
  (display (total 30)))
