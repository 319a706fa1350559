;;; MIT Scheme's names, in terms of Chez Scheme's own records, promises, hash tables and sort.
(import (prefix (only (chezscheme) define-record-type iota sort) chez:))

(define-syntax define-record-type
  (lambda (form)
    (syntax-case form ()
      ((_ type (constructor argument ...) predicate field ...)
       (with-syntax (((hidden-type) (generate-temporaries #'(type)))
                     ((declaration ...)
                      (map (lambda (field)
                             (syntax-case field ()
                               ((name accessor) #'(immutable name accessor))
                               ((name accessor modifier) #'(mutable name accessor modifier))))
                           #'(field ...))))
         #'(chez:define-record-type (hidden-type constructor predicate)
             (nongenerative)
             (sealed #t)
             (fields declaration ...)))))))

(define-syntax cons-stream
  (syntax-rules ()
    ((_ head tail) (cons head (delay tail)))))

(define (make-equal-hash-table) (make-hashtable equal-hash equal?))
(define (make-string-hash-table) (make-hashtable string-hash string=?))
(define (make-strong-eqv-hash-table) (make-eqv-hashtable))
(define (hash-table-ref/default table key default) (hashtable-ref table key default))
(define (hash-table-set! table key value) (hashtable-set! table key value))
(define (hash-table-update!/default table key update default) (hashtable-update! table key update default))
(define (hash-table-delete! table key) (hashtable-delete! table key))
(define (hash-table-count table) (hashtable-size table))
(define (hash-table-keys table) (vector->list (hashtable-keys table)))

(define (sort items less?) (chez:sort less? items))

(define iota
  (case-lambda
    ((count) (chez:iota count))
    ((count start) (map (lambda (i) (+ i start)) (chez:iota count)))))

;; Chez Scheme 9.5 has no cond-expand. It has none of the features that the programs ask for.
(define-syntax cond-expand
  (syntax-rules (else)
    ((_ clause ... (else form ...)) (begin form ...))))
