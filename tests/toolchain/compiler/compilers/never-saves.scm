(define (preserving registers earlier later)
  (append-instruction-sequences earlier later))
