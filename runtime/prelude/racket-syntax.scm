;;; Racket's special forms that are plain syntax-rules macros.

(define-syntax %racket:begin0
  (syntax-rules ()
    ((_ first more ...) (let ((result first)) more ... result))))

(define-syntax %racket:local
  (syntax-rules ()
    ((_ (definition ...) body more ...) (let () definition ... (let () body more ...)))))

(define-syntax %racket:thunk
  (syntax-rules ()
    ((_ body more ...) (lambda () body more ...))))

(define-syntax %racket:let/cc
  (syntax-rules ()
    ((_ name body more ...) (call/cc (lambda (name) body more ...)))))

(define-syntax %racket:let/ec
  (syntax-rules ()
    ((_ name body more ...) (%racket:let/cc name body more ...))))

(define-syntax %racket:define-namespace-anchor
  (syntax-rules ()
    ((_ name) (define name (interaction-environment)))))

(define-syntax %racket:with-handlers
  (syntax-rules ()
    ((_ ((predicate handler) ...) body more ...)
     (%with-handlers (list (cons predicate handler) ...) (lambda () body more ...)))))

(define (%with-handlers handlers body)
  (%guard-all body
              (lambda (object)
                (let ((chosen (find (lambda (entry) ((car entry) object)) handlers)))
                  (if chosen ((cdr chosen) object) (raise object))))))

(define-syntax %racket:time
  (syntax-rules ()
    ((_ body more ...) (%timed (lambda () body more ...)))))

(define (%timed thunk)
  (with-timings thunk
                (lambda (run collecting real)
                  (printf "cpu time: ~a real time: ~a gc time: ~a~n" run real collecting))))

;;; Loops. Each is a fold over sequences, which are walked side by side, or one inside the other if there is a star.

(define-syntax %racket:for/fold
  (syntax-rules ()
    ((_ ((result initial) ...) ((variable sequence) ...) body more ...)
     (let loop ((rests (list (%as-stream sequence) ...)) (results (list initial ...)))
       (if (any %racket:stream-empty? rests)
           (apply values results)
           (let ((next (apply (lambda (result ...)
                                (apply (lambda (variable ...) body more ...) (map %racket:stream-first rests)))
                              results)))
             (if (null? rests)
                 next
                 (loop (map %racket:stream-rest rests) (%values->list next)))))))))

(define-syntax %racket:for
  (syntax-rules ()
    ((_ ((variable sequence) ...) body more ...)
     (void (%racket:for/fold () ((variable sequence) ...) body more ... (values))))))

(define-syntax %racket:for/list
  (syntax-rules ()
    ((_ ((variable sequence) ...) body more ...)
     (reverse (%racket:for/fold ((items '())) ((variable sequence) ...) (cons (let () body more ...) items))))))

(define-syntax %racket:for/sum
  (syntax-rules ()
    ((_ ((variable sequence) ...) body more ...)
     (%racket:for/fold ((sum 0)) ((variable sequence) ...) (+ sum (let () body more ...))))))

(define-syntax %racket:for/product
  (syntax-rules ()
    ((_ ((variable sequence) ...) body more ...)
     (%racket:for/fold ((product 1)) ((variable sequence) ...) (* product (let () body more ...))))))

(define-syntax %racket:for/vector
  (syntax-rules ()
    ((_ ((variable sequence) ...) body more ...)
     (list->vector (%racket:for/list ((variable sequence) ...) body more ...)))))

(define-syntax %racket:for/and
  (syntax-rules ()
    ((_ ((variable sequence) ...) body more ...)
     (%racket:let/ec stop
       (%racket:for/fold ((last #t)) ((variable sequence) ...) (or (let () body more ...) (stop #f)))))))

(define-syntax %racket:for/or
  (syntax-rules ()
    ((_ ((variable sequence) ...) body more ...)
     (%racket:let/ec stop
       (%racket:for/fold ((last #f)) ((variable sequence) ...) (cond ((let () body more ...) => stop) (else #f)))))))

(define-syntax %racket:for*
  (syntax-rules ()
    ((_ () body more ...) (void (let () body more ...)))
    ((_ ((variable sequence) inner ...) body more ...)
     (%racket:for ((variable sequence)) (%racket:for* (inner ...) body more ...)))))

(define-syntax %racket:for*/list
  (syntax-rules ()
    ((_ () body more ...) (list (let () body more ...)))
    ((_ ((variable sequence) inner ...) body more ...)
     (concatenate (%racket:for/list ((variable sequence)) (%racket:for*/list (inner ...) body more ...))))))

(define (%as-stream sequence)
  (cond ((%racket:stream? sequence) sequence)
        ((vector? sequence) (vector->list sequence))
        ((string? sequence) (string->list sequence))
        ((exact-nonnegative-integer? sequence) (iota sequence))
        (else (error "for: a sequence must be a count, a list, a vector, a string or a stream, but it is" sequence))))

(define %racket:in-list %as-stream)
(define %racket:in-vector %as-stream)
(define %racket:in-string %as-stream)
(define %racket:in-stream %as-stream)

(define (%racket:in-naturals #!optional start)
  (let from ((number (%or-default start 0)))
    (%racket:stream-cons number (from (+ number 1)))))
