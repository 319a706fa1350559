; 5:22 loop, 6:14 loop 2, 7:1
(define (g x) (display "") (car x))
(define (f)
  (let loop ((n 2))
    (if (= n 0) (+ 1 (g n))
        (+ 1 (loop (- n 1))))))
(f)
