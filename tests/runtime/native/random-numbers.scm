;;; Draws enough numbers of every size to use up the generator's state several times.

(define (draw state)
  (for-each (lambda (modulus) (display (random modulus state)) (newline))
            (list 1 10 (- (expt 2 32) 1) (expt 2 32) (expt 2 60) (expt 2 63) (expt 2 64) (expt 10 50) 1. 1e300)))

(do ((round 0 (+ round 1))) ((= round 60))
  (draw #f))

(let* ((copy (make-random-state))
       (fresh (make-random-state #t))
       (copy-of-fresh (make-random-state fresh)))
  (for-each draw (list copy fresh copy-of-fresh #f))
  (display fresh))

(random 0)
