; Each top-level form is counted afresh. A program's pushes and instructions are the sums, and its depth the greatest.
; Interpreted, the definition takes 3 pushes, and (factorial n) takes 32n - 16 to a depth of 5n + 3.
; Compiled, the definition takes none, and (factorial n) takes 6n - 4 to a depth of 3n - 1.
(define (factorial n)
  (if (= n 1)
      1
      (* (factorial (- n 1)) n)))
(factorial 10)
(factorial 5)
