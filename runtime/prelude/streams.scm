;;; Promises, and the streams of section 3.5.

(define (force promise)
  (if (%pending? promise)
      (force (%settle! promise ((%promise-content promise))))
      (%promise-content promise)))

;; delay-force: the promise takes over the state of the one that the thunk gives, so a chain needs no stack.
(define (%make-lazy thunk)
  (%make-delay (lambda () (%chain (thunk)))))

(define the-empty-stream '())
(define stream-nil '())

(define (stream-cdr stream)
  (if (stream-pair? stream)
      (force (cdr stream))
      (%check-stream-pair 'stream-cdr 1 stream)))

(define stream-rest stream-cdr)
(define tail stream-cdr)

;; Loops over streams are top-level procedures, not named lets, whose enclosing frame would keep the whole stream alive.
(define (%stream-tail stream count asked)
  (cond ((= count 0) stream)
        ((stream-pair? stream) (%stream-tail (force (cdr stream)) (- count 1) asked))
        (else (%stream-too-short 'stream-tail stream asked))))

(define (%stream-too-short caller end asked)
  (%check-stream caller 1 end)
  (%wrong-type caller 2 "within the length of the stream" asked))

(define (stream-tail stream count)
  (%check-index 'stream-tail 2 count)
  (%stream-tail stream count count))

(define (stream-ref stream index)
  (%check-index 'stream-ref 2 index)
  (%stream-ref stream index index))

(define (%stream-ref stream index asked)
  (cond ((not (stream-pair? stream)) (%stream-too-short 'stream-ref stream asked))
        ((= index 0) (car stream))
        (else (%stream-ref (force (cdr stream)) (- index 1) asked))))

;; A list of at most `limit` elements, or of all if that is #f. Nothing beyond the last is forced.
(define (%stream-take caller stream limit taken)
  (cond ((eqv? limit 0) (reverse taken))
        ((not (stream-pair? stream)) (%check-stream caller 1 stream) (reverse taken))
        ((eqv? limit 1) (reverse (cons (car stream) taken)))
        (else (%stream-take caller (force (cdr stream)) (and limit (- limit 1)) (cons (car stream) taken)))))

;; As in MIT Scheme, this forces the element after the last too, which is visible if the stream prints as it goes.
(define (stream-head stream count)
  (%check-index 'stream-head 2 count)
  (let ((items (%stream-take 'stream-head stream count '())))
    (if (< (length items) count)
        (%stream-too-short 'stream-head '() count))
    (%stream-tail stream count count)
    items))

;; This accepts a list too. In older versions of MIT Scheme stream-head gives a stream, so programs pass its result here.
(define (stream->list stream #!optional limit)
  (if (not (default-object? limit))
      (%check-index 'stream->list 2 limit))
  (%stream-take 'stream->list
                (if (list? stream) (list->stream stream) stream)
                (if (default-object? limit) #f limit)
                '()))

(define (stream-length stream)
  (length (%stream-take 'stream-length stream #f '())))

(define (stream-last-pair stream)
  (%check-stream-pair 'stream-last-pair 1 stream)
  (if (null? (force (cdr stream)))
      stream
      (stream-last-pair (force (cdr stream)))))

(define (stream-map procedure stream . others)
  (%check-procedure 'stream-map 1 procedure)
  (if (null? others)
      (%stream-map-one procedure stream)
      (%stream-map-several procedure (cons stream others))))

(define (%stream-map-one procedure stream)
  (cond ((stream-pair? stream)
         (cons-stream (procedure (car stream)) (%stream-map-one procedure (force (cdr stream)))))
        (else (%check-stream 'stream-map 2 stream)
              '())))

(define (%stream-map-several procedure streams)
  (let ((arguments (%stream-cars 'stream-map streams)))
    (if arguments
        (cons-stream (apply procedure arguments)
                     (%stream-map-several procedure (%map-one stream-cdr streams '())))
        '())))

(define (stream-for-each procedure stream . others)
  (%check-procedure 'stream-for-each 1 procedure)
  (%stream-for-each procedure (cons stream others)))

(define (%stream-for-each procedure streams)
  (let ((arguments (%stream-cars 'stream-for-each streams)))
    (when arguments
      (apply procedure arguments)
      (%stream-for-each procedure (%map-one stream-cdr streams '())))))

(define (stream-filter keep? stream)
  (%check-procedure 'stream-filter 1 keep?)
  (%stream-filter keep? stream))

(define (%stream-filter keep? stream)
  (cond ((not (stream-pair? stream)) (%check-stream 'stream-filter 2 stream) '())
        ((keep? (car stream)) (cons-stream (car stream) (%stream-filter keep? (force (cdr stream)))))
        (else (%stream-filter keep? (force (cdr stream))))))

(define (stream-append . streams)
  (apply %check-stream 'stream-append 1 streams)
  (%stream-append '() streams))

(define (%stream-append stream later)
  (cond ((null? later) stream)
        ((null? stream) (%stream-append (car later) (cdr later)))
        (else (%check-stream 'stream-append 1 stream)
              (cons-stream (car stream) (%stream-append (force (cdr stream)) later)))))
