;;; The procedures on hash tables that call other procedures.

(define (hash-table-ref table key #!optional fail succeed)
  (%check-table 'hash-table-ref 1 table)
  (cond ((not (hash-table-contains? table key)) (%missing-key 'hash-table-ref key 3 fail))
        ((default-object? succeed) (hash-table-ref/default table key #f))
        (else (%check-procedure 'hash-table-ref 4 succeed)
              (succeed (hash-table-ref/default table key #f)))))

(define (%missing-key caller key position fail)
  (cond ((or (default-object? fail) (not fail)) (%wrong-type caller 2 "a key of the table" key))
        (else (%check-procedure caller position fail)
              (fail))))

(define (hash-table-update! table key update #!optional fail)
  (%check-table 'hash-table-update! 1 table)
  (%check-procedure 'hash-table-update! 3 update)
  (hash-table-set! table key (update (if (hash-table-contains? table key)
                                         (hash-table-ref/default table key #f)
                                         (%missing-key 'hash-table-update! key 4 fail)))))

(define (hash-table-update!/default table key update default)
  (%check-table 'hash-table-update!/default 1 table)
  (%check-procedure 'hash-table-update!/default 3 update)
  (hash-table-set! table key (update (hash-table-ref/default table key default))))

(define (hash-table-intern! table key compute)
  (%check-table 'hash-table-intern! 1 table)
  (%check-procedure 'hash-table-intern! 3 compute)
  (if (not (hash-table-contains? table key))
      (hash-table-set! table key (compute)))
  (hash-table-ref/default table key #f))

(define (hash-table-walk table procedure)
  (%check-table 'hash-table-walk 1 table)
  (%check-procedure 'hash-table-walk 2 procedure)
  (for-each (lambda (entry) (procedure (car entry) (cdr entry))) (hash-table->alist table)))

(define hash-table-for-each hash-table-walk)

(define (hash-table-fold table combine initial)
  (%check-table 'hash-table-fold 1 table)
  (%check-procedure 'hash-table-fold 2 combine)
  (%fold (lambda (entry result) (combine (car entry) (cdr entry) result)) initial (hash-table->alist table)))

;; The size of a table. With a predicate, before or after the table, the number of entries that satisfy it.
(define (hash-table-count table #!optional keep?)
  (cond ((and (procedure? table) (hash-table? keep?)) (hash-table-count keep? table))
        (else (%check-table 'hash-table-count 1 table)
              (cond ((default-object? keep?) (hash-table-size table))
                    (else (%check-procedure 'hash-table-count 2 keep?)
                          (count keep? (hash-table-keys table) (hash-table-values table)))))))
