; What Guile lacks of the book's streams.
(define-syntax cons-stream (syntax-rules () ((_ first rest) (cons first (delay rest)))))
(define (stream-car stream) (car stream))
(define (stream-cdr stream) (force (cdr stream)))
