; The frame has a place for a from the start, so the global a is hidden even before the inner definition has run.
(define a 1)
(define (f)
  (define b a)
  (define a 2)
  b)
(f)
