;;; Quicker versions of some library procedures, each for one number of arguments. -O3 compiles a call of NAME that has
;;; N operands as a call of %NAME/N, if that is defined here. It must do just what NAME does, and fail in the same way.

;;; Lists

(define (%map/3 procedure one other)
  (%check-procedure 'map 1 procedure)
  (%check-two-lists 'map one other)
  (let loop ((one one) (other other) (results '()))
    (if (and (pair? one) (pair? other))
        (let ((rest (cdr one))
              (other-rest (cdr other)))
          (loop rest other-rest (cons (procedure (car one) (car other)) results)))
        (reverse results))))

(define (%check-two-lists caller one other)
  (if (not (and (list? one) (list? other)))
      (%check-lists caller 2 (list one other))))

(define (%for-each/2 procedure items)
  (%check-procedure 'for-each 1 procedure)
  (let loop ((rest items))
    (cond ((pair? rest)
           (procedure (car rest))
           (loop (cdr rest)))
          ((null? rest) (void))
          (else (%check-list 'for-each 2 items)))))

(define (%for-each/3 procedure first second)
  (%check-procedure 'for-each 1 procedure)
  (let loop ((one first) (other second))
    (if (and (pair? one) (pair? other))
        (let ((rest (cdr one))
              (other-rest (cdr other)))
          (procedure (car one) (car other))
          (loop rest other-rest))
        (%check-lists 'for-each 2 (list first second)))))

;;; Vectors and strings

(define (%vector-map/2 procedure vector)
  (%check-procedure 'vector-map 1 procedure)
  (%check-vector 'vector-map 2 vector)
  (list->vector (%map-one procedure (vector->list vector) '())))

(define (%vector-for-each/2 procedure vector)
  (%check-procedure 'vector-for-each 1 procedure)
  (%check-vector 'vector-for-each 2 vector)
  (do ((index 0 (+ index 1)))
      ((= index (vector-length vector)))
    (procedure (vector-ref vector index))))

(define (%string-for-each/2 procedure string)
  (%check-procedure 'string-for-each 1 procedure)
  (%check-string 'string-for-each 2 string)
  (for-each procedure (string->list string)))

;;; Hash tables. A key that is there is found with one search, unless its value is #f.

(define (%hash-table-ref/2 table key)
  (%check-table 'hash-table-ref 1 table)
  (%value-or-failure 'hash-table-ref table key 3 #f))

(define (%hash-table-ref/3 table key fail)
  (%check-table 'hash-table-ref 1 table)
  (%value-or-failure 'hash-table-ref table key 3 fail))

(define (%hash-table-update!/4 table key update fail)
  (%check-table 'hash-table-update! 1 table)
  (%check-procedure 'hash-table-update! 3 update)
  (hash-table-set! table key (update (%value-or-failure 'hash-table-update! table key 4 fail))))

(define (%value-or-failure caller table key position fail)
  (or (hash-table-ref/default table key #f)
      (and (not (hash-table-contains? table key))
           (%missing-key caller key position fail))))

;;; Streams

(define (%stream-map/3 procedure one other)
  (%check-procedure 'stream-map 1 procedure)
  (%stream-map-two procedure one other))

(define (%stream-map-two procedure one other)
  (cond ((and (stream-pair? one) (stream-pair? other))
         (cons-stream (procedure (car one) (car other))
                      (let ((rest (stream-cdr one)))
                        (%stream-map-two procedure rest (stream-cdr other)))))
        (else (%stream-cars 'stream-map (list one other))
              '())))

(define (%stream-for-each/2 procedure stream)
  (%check-procedure 'stream-for-each 1 procedure)
  (%stream-for-each-one procedure stream))

(define (%stream-for-each-one procedure stream)
  (cond ((stream-pair? stream)
         (procedure (car stream))
         (%stream-for-each-one procedure (stream-cdr stream)))
        (else (%stream-for-each procedure (list stream)))))
