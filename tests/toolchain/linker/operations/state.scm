; A program that defines, assigns and looks up both local and global variables, often enough to be translated.
(define total 0)
(define (make-counter)
  (define count 0)
  (lambda () (set! count (+ count 1)) count))
(define next (make-counter))
(define (loop n)
  (if (= n 0)
      total
      (begin (set! total (+ total (next)))
             (loop (- n 1)))))
(loop 30)
(define (next) 0)
(loop 5)
