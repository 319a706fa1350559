;;; The procedures on lists that call other procedures.
;;;
;;; Results are gathered in reverse and then copied. So a long list needs no stack, and a continuation that is entered
;;; again finds nothing changed. Several lists are walked in step with %cars, which gives #f when one has run out.

(define nil '())

;;; Mapping

(define (map procedure items . others)
  (%check-procedure 'map 1 procedure)
  (%map 'map procedure items others))

(define (%map caller procedure items others)
  (cond ((null? others)
         (%check-list caller 2 items)
         (%map-one procedure items '()))
        (else
         (%check-lists caller 2 (cons items others))
         (%map-several procedure (cons items others) '()))))

(define (%map-one procedure items results)
  (if (pair? items)
      (%map-one procedure (cdr items) (cons (procedure (car items)) results))
      (reverse results)))

(define (%map-several procedure lists results)
  (let ((arguments (%cars lists)))
    (if arguments
        (let ((rests (%cdrs lists)))
          (%map-several procedure rests (cons (apply procedure arguments) results)))
        (reverse results))))

(define (for-each procedure items . others)
  (%check-procedure 'for-each 1 procedure)
  (if (null? others)
      (let loop ((rest items))
        (cond ((pair? rest)
               (procedure (car rest))
               (loop (cdr rest)))
              (else (%check-list 'for-each 2 items))))
      (let loop ((lists (cons items others)))
        (let ((arguments (%cars lists)))
          (if arguments
              (let ((rests (%cdrs lists)))
                (apply procedure arguments)
                (loop rests))
              (%check-lists 'for-each 2 (cons items others)))))))

(define (append-map procedure items . others)
  (%check-procedure 'append-map 1 procedure)
  (%append-results (%map 'append-map procedure items others)))

(define (filter-map procedure items . others)
  (%check-procedure 'filter-map 1 procedure)
  (delq #f (%map 'filter-map procedure items others)))

(define (list-tabulate count procedure)
  (%tabulate-downwards 'list-tabulate count procedure))

(define (make-initialized-list count procedure)
  (%tabulate-downwards 'make-initialized-list count procedure))

(define (%tabulate-downwards caller count procedure)
  (%check-length caller count)
  (%check-procedure caller 2 procedure)
  (let loop ((index (- count 1)) (results '()))
    (if (< index 0)
        results
        (loop (- index 1) (cons (procedure index) results)))))

;;; Folding

(define (fold combine initial items . others)
  (%check-procedure 'fold 1 combine)
  (%check-lists 'fold 3 (cons items others))
  (if (null? others)
      (%fold combine initial items)
      (%fold-rows combine initial (%map-several list (cons items others) '()))))

(define (fold-right combine initial items . others)
  (%check-procedure 'fold-right 1 combine)
  (%check-lists 'fold-right 3 (cons items others))
  (if (null? others)
      (%fold combine initial (reverse items))
      (%fold-rows combine initial (reverse (%map-several list (cons items others) '())))))

(define (fold-left combine initial items . others)
  (%check-procedure 'fold-left 1 combine)
  (%check-lists 'fold-left 3 (cons items others))
  (if (null? others)
      (%fold-left combine initial items)
      (%fold-left (lambda (result row) (apply combine result row))
                  initial
                  (%map-several list (cons items others) '()))))

(define (%fold combine result items)
  (if (pair? items)
      (%fold combine (combine (car items) result) (cdr items))
      result))

(define (%fold-left combine result items)
  (if (pair? items)
      (%fold-left combine (combine result (car items)) (cdr items))
      result))

(define (%fold-rows combine initial rows)
  (%fold (lambda (row result) (apply combine (append row (list result)))) initial rows))

(define (reduce combine if-empty items)
  (%reduce 'reduce %fold combine if-empty items))

(define (reduce-left combine if-empty items)
  (%reduce 'reduce-left %fold-left combine if-empty items))

(define (reduce-right combine if-empty items)
  (%check-list 'reduce-right 3 items)
  (%reduce 'reduce-right %fold combine if-empty (reverse items)))

(define (%reduce caller fold combine if-empty items)
  (%check-procedure caller 1 combine)
  (%check-list caller 3 items)
  (if (null? items)
      if-empty
      (fold combine (car items) (cdr items))))

(define (count keep? items . others)
  (%check-procedure 'count 1 keep?)
  (length (delq #f (%map 'count keep? items others))))

;;; Selecting

(define (filter keep? items)
  (%check-procedure 'filter 1 keep?)
  (%check-list 'filter 2 items)
  (%filter keep? items '()))

(define (%filter keep? items kept)
  (cond ((not (pair? items)) (reverse kept))
        ((keep? (car items)) (%filter keep? (cdr items) (cons (car items) kept)))
        (else (%filter keep? (cdr items) kept))))

(define (remove drop? items)
  (%check-procedure 'remove 1 drop?)
  (%check-list 'remove 2 items)
  (%filter (lambda (item) (not (drop? item))) items '()))

(define (partition keep? items)
  (%check-procedure 'partition 1 keep?)
  (%check-list 'partition 2 items)
  (let loop ((items items) (kept '()) (dropped '()))
    (cond ((not (pair? items)) (values (reverse kept) (reverse dropped)))
          ((keep? (car items)) (loop (cdr items) (cons (car items) kept) dropped))
          (else (loop (cdr items) kept (cons (car items) dropped))))))

(define (delete item items #!optional same?)
  (%check-list 'delete 2 items)
  (let ((same? (%comparison 'delete 3 same?)))
    (%filter (lambda (other) (not (same? item other))) items '())))

(define (delete-duplicates items #!optional same?)
  (%check-list 'delete-duplicates 1 items)
  (let ((same? (%comparison 'delete-duplicates 2 same?)))
    (reverse (%fold (lambda (item kept) (%adjoin same? item kept)) '() items))))

;; SRFI 1 allows these to reuse the pairs of their argument, but does not require it.
(define filter! filter)
(define remove! remove)
(define delete! delete)

(define (%comparison caller position same?)
  (cond ((default-object? same?) equal?)
        (else (%check-procedure caller position same?)
              same?)))

(define (take-while keep? items)
  (%split 'take-while keep? #t items (lambda (front back) front)))

(define (drop-while drop? items)
  (%split 'drop-while drop? #t items (lambda (front back) back)))

(define (span keep? items)
  (%split 'span keep? #t items values))

(define (break stop? items)
  (%split 'break stop? #f items values))

;; Split a list at the first element for which the truth of `test` is not `wanted`, and call `receive` on the two parts.
(define (%split caller test wanted items receive)
  (%check-procedure caller 1 test)
  (let loop ((rest items) (front '()))
    (if (not (pair? rest))
        (%check-list caller 2 items))
    (if (and (pair? rest) (eq? wanted (true? (test (car rest)))))
        (loop (cdr rest) (cons (car rest) front))
        (receive (reverse front) rest))))

;;; Searching

(define (%find-tail caller position found? items)
  (let loop ((rest items))
    (cond ((not (pair? rest)) (%check-list caller position items) #f)
          ((found? (car rest)) rest)
          (else (loop (cdr rest))))))

(define (find-tail found? items)
  (%check-procedure 'find-tail 1 found?)
  (%find-tail 'find-tail 2 found? items))

(define (find found? items)
  (%check-procedure 'find 1 found?)
  (let ((rest (%find-tail 'find 2 found? items)))
    (and rest (car rest))))

(define (list-search-positive items found?)
  (%check-list 'list-search-positive 1 items)
  (%check-procedure 'list-search-positive 2 found?)
  (find found? items))

(define (member item items #!optional same?)
  (cond ((default-object? same?) (%member item items))
        (else (%check-procedure 'member 3 same?)
              (%find-tail 'member 2 (lambda (other) (same? item other)) items))))

(define (assoc key entries #!optional same?)
  (cond ((default-object? same?) (%assoc key entries))
        (else (%check-entries 'assoc 2 entries)
              (%check-procedure 'assoc 3 same?)
              (find (lambda (entry) (same? key (car entry))) entries))))

;; Call `search` with a test of one argument and a single list. Several lists are first zipped into one.
(define (%search caller test items others search)
  (%check-procedure caller 1 test)
  (cond ((null? others) (search test items))
        (else (%check-lists caller 2 (cons items others))
              (search (lambda (row) (apply test row)) (%map-several list (cons items others) '())))))

(define (any test items . others)
  (%search 'any test items others
           (lambda (test items)
             (let loop ((rest items))
               (cond ((not (pair? rest)) (%check-list 'any 2 items) #f)
                     ((null? (cdr rest)) (test (car rest)))
                     (else (or (test (car rest)) (loop (cdr rest)))))))))

(define (every test items . others)
  (%search 'every test items others
           (lambda (test items)
             (let loop ((rest items))
               (cond ((not (pair? rest)) (%check-list 'every 2 items) #t)
                     ((null? (cdr rest)) (test (car rest)))
                     (else (and (test (car rest)) (loop (cdr rest)))))))))

(define (list-index test items . others)
  (%search 'list-index test items others
           (lambda (test items)
             (let loop ((rest items) (index 0))
               (cond ((not (pair? rest)) (%check-list 'list-index 2 items) #f)
                     ((test (car rest)) index)
                     (else (loop (cdr rest) (+ index 1))))))))

;;; Lists as sets

(define (%adjoin same? item items)
  (if (find-tail (lambda (other) (same? other item)) items)
      items
      (cons item items)))

(define (lset-adjoin same? items . additions)
  (%check-procedure 'lset-adjoin 1 same?)
  (%check-list 'lset-adjoin 2 items)
  (%fold (lambda (item items) (%adjoin same? item items)) items additions))

(define (lset-union same? . lists)
  (%check-procedure 'lset-union 1 same?)
  (apply %check-list 'lset-union 2 lists)
  (%fold (lambda (additions items)
           (if (null? items) additions (apply lset-adjoin same? items additions)))
         '()
         lists))

(define (lset-intersection same? items . others)
  (%check-procedure 'lset-intersection 1 same?)
  (apply %check-list 'lset-intersection 2 items others)
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others)) items))

(define (lset-difference same? items . others)
  (%check-procedure 'lset-difference 1 same?)
  (apply %check-list 'lset-difference 2 items others)
  (remove (lambda (item) (any (lambda (other) (member item other same?)) others)) items))
