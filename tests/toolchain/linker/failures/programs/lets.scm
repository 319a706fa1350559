; 7:15 f, 8:18 f 2, 9:1
(define (g x) (display "") (car x))
(define (f n)
  (+ 1 (let ((m (- n 1)))
         (let* ((k m) (j k))
           (if (= n 0)
           (- (g j))
              (- (f j)))))))
(f 2)
