;;; MIT Scheme's names, in terms of Gambit's promises and tables, and the list procedures that Gambit 4.9.3 lacks.
(declare (standard-bindings) (extended-bindings) (block))

(define-macro (cons-stream head tail) `(cons ,head (delay ,tail)))

(define (make-equal-hash-table) (make-table test: equal?))
(define (make-string-hash-table) (make-table test: string=?))
(define (make-strong-eqv-hash-table) (make-table test: eqv?))
(define (hash-table-ref/default table key default) (table-ref table key default))
(define (hash-table-set! table key value) (table-set! table key value))
(define (hash-table-update!/default table key update default) (table-set! table key (update (table-ref table key default))))
(define (hash-table-delete! table key) (table-set! table key))
(define (hash-table-count table) (table-length table))
(define (hash-table-keys table) (map car (table->list table)))

(define (filter keep? items)
  (cond ((null? items) '())
        ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
        (else (filter keep? (cdr items)))))

(define (sort items less?)
  (define (merge one other)
    (cond ((null? one) other)
          ((null? other) one)
          ((less? (car other) (car one)) (cons (car other) (merge one (cdr other))))
          (else (cons (car one) (merge (cdr one) other)))))
  (let sort-first ((count (length items)) (items items))
    (case count
      ((0) '())
      ((1) (list (car items)))
      (else (let ((half (quotient count 2)))
              (merge (sort-first half items) (sort-first (- count half) (list-tail items half))))))))

(define (fold-left combine total items)
  (if (null? items) total (fold-left combine (combine total (car items)) (cdr items))))
