;;; Racket's procedures on lists, and on the tables that are never changed.
;;;
;;; A program in Racket knows %racket:remove as remove. In other dialects that name has another meaning, or none.

(define (%racket:rest items)
  (if (pair? items)
      (cdr items)
      (%wrong-type 'rest 1 "a list that is not empty" items)))

(define %racket:cons? pair?)
(define %racket:list* cons*)
(define %racket:findf find)
(define %racket:memf find-tail)
(define %racket:append* concatenate)
(define %racket:remove-duplicates delete-duplicates)

(define (%racket:assf matches? entries)
  (find (lambda (entry) (matches? (car entry))) entries))

(define (%racket:filter-not drop? items)
  (remove drop? items))

(define (%racket:takef items keep?)
  (take-while keep? items))

(define (%racket:dropf items drop?)
  (drop-while drop? items))

(define (%racket:split-at items count)
  (values (take items count) (drop items count)))

(define (%racket:index-of items item #!optional same?)
  (list-index (lambda (each) ((%or-default same? equal?) each item)) items))

(define (%racket:list-set items index item)
  (let ((copy (list-copy items)))
    (list-set! copy index item)
    copy))

(define (%racket:cartesian-product . lists)
  (apply %check-list 'cartesian-product 1 lists)
  (fold-right (lambda (items tails)
                (append-map (lambda (item) (map (lambda (tail) (cons item tail)) tails)) items))
              '(())
              lists))

(define (%or-default argument default)
  (if (default-object? argument) default argument))

;; Only the first match is removed.
(define (%racket:remove item items #!optional same?)
  (%check-list 'remove 2 items)
  (let loop ((rest items) (passed '()))
    (cond ((null? rest) items)
          (((%or-default same? equal?) item (car rest)) (append-reverse passed (cdr rest)))
          (else (loop (cdr rest) (cons (car rest) passed))))))

(define (%racket:remq item items)
  (%racket:remove item items eq?))

(define (%racket:remove* unwanted items #!optional same?)
  (remove (lambda (item) (any (lambda (each) ((%or-default same? equal?) each item)) unwanted)) items))

(define (%racket:range first #!optional end step)
  (%range 'range first end step))

(define (%racket:in-range first #!optional end step)
  (%range 'in-range first end step))

(define (%range caller first end step)
  (let ((start (if (default-object? end) 0 first))
        (limit (%or-default end first))
        (step (%or-default step 1)))
    (if (not (real? first)) (%wrong-type caller 1 "a real number" first))
    (if (not (real? limit)) (%wrong-type caller 2 "a real number" limit))
    (if (or (not (real? step)) (zero? step)) (%wrong-type caller 3 "a real number other than 0" step))
    (%check-length caller (max 0 (ceiling->exact (/ (- limit start) step))))
    (do ((number start (+ number step))
         (numbers '() (cons number numbers)))
        ((if (positive? step) (>= number limit) (<= number limit)) (reverse numbers)))))

(define (%racket:flatten tree)
  (let walk ((tree tree) (later '()))
    (cond ((null? tree) later)
          ((pair? tree) (walk (car tree) (walk (cdr tree) later)))
          (else (cons tree later)))))

(define (%racket:add-between items separator)
  (%check-list 'add-between 1 items)
  (if (null? items)
      '()
      (cdr (append-map (lambda (item) (list separator item)) items))))

(define (%racket:argmin measure items)
  (%best 'argmin < measure items))

(define (%racket:argmax measure items)
  (%best 'argmax > measure items))

(define (%best caller better? measure items)
  (%check-procedure caller 1 measure)
  (if (not (and (pair? items) (list? items)))
      (%wrong-type caller 2 "a list that is not empty" items))
  (cdr (reduce (lambda (entry best) (if (better? (car entry) (car best)) entry best))
               #f
               (map (lambda (item) (cons (measure item) item)) items))))

(define (%racket:shuffle items)
  (%check-list 'shuffle 1 items)
  (map cdr (sort (map (lambda (item) (cons (random 1.) item)) items)
                 (lambda (one other) (< (car one) (car other))))))

(define (%racket:build-vector count procedure)
  (list->vector (build-list count procedure)))

(define (%racket:make-vector count #!optional fill)
  (make-vector count (%or-default fill 0)))

;;; Mutable lists. The procedures that only look at a list are those for ordinary lists.

(define (%racket:mmap procedure . lists)
  (list->mlist (apply map procedure lists)))

(define (%racket:mreverse items)
  (list->mlist (reverse items)))

(define (%racket:mappend . lists)
  (reduce-right (lambda (items rest) (fold-right mcons rest items)) '() lists))

;;; Tables that are never changed. Each update makes a copy.

(define (%racket:hash . keys-and-values)
  (let ((table (make-hash)))
    (do ((rest keys-and-values (cddr rest)))
        ((null? rest) table)
      (if (null? (cdr rest))
          (error "hash: this key has no value after it:" (car rest)))
      (hash-set! table (car rest) (cadr rest)))))

(define %racket:make-immutable-hash make-hash)

(define (%changed-copy caller table change! . arguments)
  (%check-table caller 1 table)
  (let ((copy (hash-copy table)))
    (apply change! copy arguments)
    copy))

(define (%racket:hash-set table key value)
  (%changed-copy 'hash-set table hash-set! key value))

(define (%racket:hash-remove table key)
  (%changed-copy 'hash-remove table hash-remove! key))

(define (%racket:hash-update table key update #!optional failure)
  (%changed-copy 'hash-update table hash-update! key update failure))
