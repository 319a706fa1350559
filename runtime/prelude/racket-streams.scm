;;; The streams of racket/stream. Unlike the book's, they delay the first element too, and a list counts as one.
;;;
;;; A lazy stream holds a promise. That gives the empty list, or a pair of the first element's promise and the rest.

(define-syntax %racket:stream-cons
  (syntax-rules ()
    ((_ first rest) (%lazy-stream (make-promise (cons (delay first) (%delayed-stream rest)))))))

(define-syntax %delayed-stream
  (syntax-rules ()
    ((_ stream) (%lazy-stream (delay-force (%stream-promise 'stream-cons stream))))))

(define-syntax %racket:stream
  (syntax-rules ()
    ((_) (%lazy-stream (make-promise '())))
    ((_ first more ...) (%racket:stream-cons first (%racket:stream more ...)))))

(define %racket:empty-stream '())

(define (%racket:stream? value)
  (or (%lazy-stream? value) (list? value)))

(define (%stream-promise caller stream)
  (cond ((%lazy-stream? stream) (%lazy-stream-promise stream))
        ((null? stream) (make-promise '()))
        ((pair? stream) (make-promise (cons (delay (car stream)) (cdr stream))))
        (else (%wrong-type caller 1 "a stream" stream))))

(define (%stream-cell caller stream)
  (let ((cell (force (%stream-promise caller stream))))
    (if (null? cell)
        (%wrong-type caller 1 "a stream that is not empty" stream)
        cell)))

(define (%racket:stream-empty? stream)
  (null? (force (%stream-promise 'stream-empty? stream))))

(define (%racket:stream-first stream)
  (force (car (%stream-cell 'stream-first stream))))

(define (%racket:stream-rest stream)
  (cdr (%stream-cell 'stream-rest stream)))

(define (%racket:stream-tail stream count)
  (%check-index 'stream-tail 2 count)
  (if (= count 0)
      stream
      (%racket:stream-tail (cdr (%stream-cell 'stream-tail stream)) (- count 1))))

(define (%racket:stream-ref stream index)
  (%check-index 'stream-ref 2 index)
  (if (= index 0)
      (force (car (%stream-cell 'stream-ref stream)))
      (%racket:stream-ref (cdr (%stream-cell 'stream-ref stream)) (- index 1))))

(define (%racket:stream-take stream count)
  (%check-index 'stream-take 2 count)
  (if (= count 0)
      (%racket:stream)
      (%racket:stream-cons (%racket:stream-first stream)
                           (%racket:stream-take (%racket:stream-rest stream) (- count 1)))))

(define (%racket:stream-fold combine result stream)
  (if (%racket:stream-empty? stream)
      result
      (let ((next (combine result (%racket:stream-first stream))))
        (%racket:stream-fold combine next (%racket:stream-rest stream)))))

(define (%racket:stream->list stream)
  (reverse (%racket:stream-fold (lambda (items item) (cons item items)) '() stream)))

(define (%racket:stream-length stream)
  (length (%racket:stream->list stream)))

(define (%racket:stream-for-each procedure stream)
  (%check-procedure 'stream-for-each 1 procedure)
  (%racket:stream-fold (lambda (ignored item) (void (procedure item))) (void) stream))

(define (%racket:stream-map procedure stream)
  (%check-procedure 'stream-map 1 procedure)
  (%delayed-stream
   (if (%racket:stream-empty? stream)
       '()
       (%racket:stream-cons (procedure (%racket:stream-first stream))
                            (%racket:stream-map procedure (%racket:stream-rest stream))))))

(define (%racket:stream-filter keep? stream)
  (%check-procedure 'stream-filter 1 keep?)
  (%delayed-stream
   (cond ((%racket:stream-empty? stream) '())
         ((keep? (%racket:stream-first stream))
          (%racket:stream-cons (%racket:stream-first stream)
                               (%racket:stream-filter keep? (%racket:stream-rest stream))))
         (else (%racket:stream-filter keep? (%racket:stream-rest stream))))))

(define (%racket:stream-append . streams)
  (%delayed-stream
   (cond ((null? streams) '())
         ((%racket:stream-empty? (car streams)) (apply %racket:stream-append (cdr streams)))
         (else (%racket:stream-cons (%racket:stream-first (car streams))
                                    (apply %racket:stream-append
                                           (%racket:stream-rest (car streams))
                                           (cdr streams)))))))
