; The recursive factorial. Its listing is the book's figure 5.17.
(define (factorial n)
  (if (= n 1)
      1
      (* (factorial (- n 1)) n)))

(factorial 5)
