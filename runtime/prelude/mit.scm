;;; The less common of MIT Scheme's procedures that readers of the book use.

(define unspecific #!unspecific)
(define identity-procedure identity)

(define (guarantee accepts? object #!optional caller)
  (%check-procedure 'guarantee 1 accepts?)
  (if (accepts? object)
      object
      (error:wrong-type-argument object (if (default-object? caller) 'guarantee caller))))

(define (symbol>? one other)
  (symbol<? other one))

;;; Numbers

(define integer-floor floor-quotient)
(define integer-truncate truncate-quotient)

(define (integer-ceiling dividend divisor)
  (- (floor-quotient (- dividend) divisor)))

(define (integer-round dividend divisor)
  (round (/ dividend divisor)))

(define (shift-left integer count)
  (%check-index 'shift-left 2 count)
  (arithmetic-shift integer count))

(define (shift-right integer count)
  (%check-index 'shift-right 2 count)
  (arithmetic-shift integer (- count)))

;; The number of bits that an integer needs, apart from its sign.
(define (integer-length integer)
  (unless (exact-integer? integer)
    (%wrong-type 'integer-length 1 "an exact integer" integer))
  (let ((bits (if (negative? integer) (bitwise-not integer) integer)))
    (if (zero? bits) 0 (string-length (number->string bits 2)))))

;; MIT Scheme's arithmetic on one kind of number. Here each takes any number.
(define fix:+ +)
(define fix:- -)
(define fix:* *)
(define fix:= =)
(define fix:< <)
(define fix:> >)
(define fix:quotient quotient)
(define fix:remainder remainder)
(define int:+ +)
(define int:- -)
(define int:* *)
(define int:= =)
(define int:< <)
(define int:> >)
(define int:quotient quotient)
(define int:remainder remainder)
(define flo:+ +)
(define flo:- -)
(define flo:* *)
(define flo:= =)
(define flo:< <)
(define flo:> >)
(define flo:/ /)

;;; Lists. A name that ends in ! may reuse the pairs of its argument, but it does not have to.

(define map-in-order map)
(define append-map! append-map)
(define proper-list? list?)
(define del-assq! del-assq)
(define del-assv! del-assv)
(define del-assoc! del-assoc)
(define delq! delq)
(define quick-sort sort)
(define merge-sort! sort!)

(define (alist-cons key value entries)
  (cons (cons key value) entries))

(define (alist-delete key entries #!optional same?)
  (%check-entries 'alist-delete 2 entries)
  (remove (lambda (entry) ((if (default-object? same?) equal? same?) key (car entry))) entries))

(define (split-at items count)
  (values (take items count) (drop items count)))

(define (unfold stop? element next seed #!optional ending)
  (%check-procedure 'unfold 1 stop? element next)
  (let loop ((seed seed) (made '()))
    (if (stop? seed)
        (append-reverse made (if (default-object? ending) '() (ending seed)))
        (let ((item (element seed)))
          (loop (next seed) (cons item made))))))

(define (lset<= same? . sets)
  (%check-procedure 'lset<= 1 same?)
  (apply %check-list 'lset<= 2 sets)
  (or (null? sets)
      (every (lambda (smaller larger) (null? (lset-difference same? smaller larger))) sets (cdr sets))))

(define (lset= same? . sets)
  (%check-procedure 'lset= 1 same?)
  (and (apply lset<= same? sets)
       (apply lset<= (lambda (one other) (same? other one)) (reverse sets))))

(define (vector-second items) (vector-ref items 1))
(define (vector-third items) (vector-ref items 2))

(define (subvector-fill! items start end fill)
  (vector-fill! items fill start end))

;;; Streams

(define (stream-accumulate combine initial stream)
  (%check-procedure 'stream-accumulate 1 combine)
  (fold-right combine initial (stream->list stream)))

(define (stream-append-map procedure stream)
  (%check-procedure 'stream-append-map 1 procedure)
  (%stream-flatten (stream-map procedure stream)))

(define (%stream-flatten streams)
  (if (null? streams)
      '()
      (%stream-flatten-from (car streams) streams)))

;; `stream` is what is left of the first of the `streams`. The others are forced only when it has been used up.
(define (%stream-flatten-from stream streams)
  (cond ((stream-pair? stream) (cons-stream (car stream) (%stream-flatten-from (stream-cdr stream) streams)))
        (else (%check-stream 'stream-append-map 1 stream)
              (%stream-flatten (stream-cdr streams)))))

;;; Tables with one key, which is compared with eqv?

(define make-1d-table make-strong-eqv-hash-table)
(define 1d-table/put! hash-table-set!)
(define 1d-table/get hash-table-ref/default)
(define 1d-table/remove! hash-table-delete!)
(define 1d-table/alist hash-table->alist)

;;; Cells, each of which holds one value. They are Racket's boxes under other names.

(define cell? %racket:box?)

(define (make-cell #!optional contents)
  (%racket:box (%or-default contents #f)))

(define (cell-contents cell)
  (%racket:unbox (%checked-cell 'cell-contents cell)))

(define (set-cell-contents! cell contents)
  (%racket:set-box! (%checked-cell 'set-cell-contents! cell) contents))

(define (%checked-cell caller cell)
  (if (cell? cell) cell (%wrong-type caller 1 "a cell" cell)))

;;; Syntax

(define-syntax cons-stream*
  (syntax-rules ()
    ((_ first rest) (cons-stream first rest))
    ((_ first second rest ...) (cons-stream first (cons-stream* second rest ...)))))

(define-syntax and-let*
  (syntax-rules ()
    ((_ ()) #t)
    ((_ () body ...) (let () body ...))
    ((_ ((name value))) value)
    ((_ ((test))) test)
    ((_ (name)) name)
    ((_ ((name value) clause ...) body ...) (let ((name value)) (and name (and-let* (clause ...) body ...))))
    ((_ ((test) clause ...) body ...) (and test (and-let* (clause ...) body ...)))
    ((_ (name clause ...) body ...) (and name (and-let* (clause ...) body ...)))))
