; A runaway recursion fills the stack exactly, and no handler sees that.
(define (deeper) (+ 1 (deeper)))
(guard (condition (#t (display "wrong")))
  (deeper))
