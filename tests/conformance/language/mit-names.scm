(load-option 'format)
(write-line (format #f "~a and ~s" "text" "text"))
(write-line (format #f "[~5a] [~5@a] ~~" 'ab 'cd))
(format #t "~a~%" '(1 "two"))

(define (test-and-set! cell)
  (without-interrupts
   (lambda ()
     (or (car cell)
         (begin (set-car! cell #t) #f)))))
(define cell (list #f))
(write-line (test-and-set! cell))
(write-line (test-and-set! cell))
