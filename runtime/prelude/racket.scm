;;; Names from Racket that every dialect has. Those that only Racket has are in the files beside this one.

(define null '())
(define empty '())
(define empty? null?)
(define add1 1+)
(define sub1 -1+)
(define sqr square)
(define foldl fold)
(define foldr fold-right)
(define andmap every)
(define ormap any)

(define (current-inexact-milliseconds)
  (* 1000 (current-second)))

(define (current-milliseconds)
  (floor->exact (current-inexact-milliseconds)))

(define (build-list count procedure)
  (%check-length 'build-list count)
  (%check-procedure 'build-list 2 procedure)
  (%map-one procedure (iota count) '()))

(define load-relative load)

(define (compose . procedures)
  (apply %check-procedure 'compose 1 procedures)
  (reduce-right (lambda (outer inner)
                  (define (composed . arguments)
                    (call-with-values (lambda () (apply inner arguments)) outer))
                  composed)
                values
                procedures))

;;; Mutable lists

(define (mlist . items)
  (list->mlist items))

(define (list->mlist items)
  (%check-list 'list->mlist 1 items)
  (fold-right mcons '() items))

(define mlist->list list-copy)

;;; Hash tables

(define (make-hash #!optional entries)
  (%filled-table 'make-hash (make-equal-hash-table) entries))

(define (make-hasheq #!optional entries)
  (%filled-table 'make-hasheq (make-eq-hash-table) entries))

(define make-hasheqv make-hasheq)
(define make-weak-hash make-hash)
(define make-weak-hasheq make-hasheq)

(define (%filled-table caller table entries)
  (unless (default-object? entries)
    (%check-entries caller 1 entries)
    (for-each (lambda (entry) (hash-set! table (car entry) (cdr entry))) entries))
  table)

(define (hash-ref table key #!optional failure)
  (%hash-ref 'hash-ref table key failure))

;; If the key is missing, `failure` is the result. If that is a procedure, it is called for the result.
(define (%hash-ref caller table key failure)
  (%check-table caller 1 table)
  (cond ((hash-has-key? table key) (hash-table-ref/default table key #f))
        ((default-object? failure) (%wrong-type caller 2 "a key of the table" key))
        ((procedure? failure) (failure))
        (else failure)))

(define (hash-ref! table key failure)
  (let ((value (%hash-ref 'hash-ref! table key failure)))
    (hash-set! table key value)
    value))

(define (hash-update! table key update #!optional failure)
  (%check-procedure 'hash-update! 3 update)
  (hash-set! table key (update (%hash-ref 'hash-update! table key failure))))

(define (hash-map table procedure)
  (%check-table 'hash-map 1 table)
  (%check-procedure 'hash-map 2 procedure)
  (map procedure (hash-keys table) (hash-values table)))

(define hash-for-each hash-table-walk)
