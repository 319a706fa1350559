; A missing optional parameter is the default object. A rest parameter gets a new list, not the one given to apply.
(define (f a #!optional b . rest)
  (list a (default-object? b) rest))
(define (all . rest) rest)
(define items (list 1 2))
(list (f 1) (f 1 2) (f 1 2 3 4) (eq? items (apply all items)))
