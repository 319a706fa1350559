(define (compile-self-evaluating exp target linkage)
  (let square ((n 3)) (square (* n n))))
