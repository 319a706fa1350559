; failed passed
(define (double n)
  (do ((i 0 (+ i 1)) (tree n (cons tree tree))) ((= i 200) tree)))
(define (greeting) 'hello)
