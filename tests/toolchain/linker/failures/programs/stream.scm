; 3:44 from, 4:10
(define (check n) (display "") (if (= n 3) (car n) n))
(define (from n) (cons-stream n (from (+ 1 (check n)))))
(display (stream-ref (from 0) 9))
