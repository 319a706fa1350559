;;; The names of MIT Scheme that all three systems lack.
(define the-empty-stream '())
(define (stream-null? stream) (null? stream))
(define (stream-car stream) (car stream))
(define (stream-cdr stream) (force (cdr stream)))

(define (symbol-append one other)
  (string->symbol (string-append (symbol->string one) (symbol->string other))))
