; After the library's `map`, env is a frame in which there is no n.
(define (again n)
  (list (if (map - '(1)) 1 0))
  (if (> n 0) (again (- n 1)) (if (map - '(1)) n 0)))
(again 50)
