; 5:10 classify, 7:17 main, 8:5
(define (bad? x) (display "") (< x 'a))
(define (classify x)
  (cond ((null? x) 0)
        ((bad? x) 1)))
(define (main)
  (if (not (and (classify 1) #t)) 1 2))
(if (main) 1 2)
