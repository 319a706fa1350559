; The book's code calls a lambda for each let, but those labels are left out. The last caller is the top-level form.
(define (f n)
  (+ 1 (let ((m (- n 1)))
         (if (= n 0) (car n) (* 2 (f m))))))
(f 2)
