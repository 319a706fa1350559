;;; MIT Scheme's names, in terms of Guile's own records, promises and hash tables.
(use-modules (srfi srfi-9))

(define-syntax-rule (cons-stream head tail) (cons head (delay tail)))

;; A table of Guile's does not know how its keys are compared, so it is paired with whether to use equal?.
(define (make-equal-hash-table) (cons #t (make-hash-table)))
(define (make-string-hash-table) (make-equal-hash-table))
(define (make-strong-eqv-hash-table) (cons #f (make-hash-table)))
(define (hash-table-ref/default table key default) ((if (car table) hash-ref hashv-ref) (cdr table) key default))
(define (hash-table-set! table key value) ((if (car table) hash-set! hashv-set!) (cdr table) key value))
(define (hash-table-delete! table key) ((if (car table) hash-remove! hashv-remove!) (cdr table) key))
(define (hash-table-count table) (hash-count (const #t) (cdr table)))
(define (hash-table-keys table) (hash-map->list (lambda (key value) key) (cdr table)))

(define (hash-table-update!/default table key update default)
  (let ((entry ((if (car table) hash-create-handle! hashv-create-handle!) (cdr table) key default)))
    (set-cdr! entry (update (cdr entry)))))

(define (fold-left combine total items)
  (if (null? items) total (fold-left combine (combine total (car items)) (cdr items))))
