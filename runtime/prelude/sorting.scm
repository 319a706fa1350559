;;; A stable merge sort for lists and vectors, and binary search.

(define (sort sequence less?)
  (%sort 'sort sequence less?))

(define merge-sort sort)

(define (list-sort less? items)
  (%check-procedure 'list-sort 1 less?)
  (%check-list 'list-sort 2 items)
  (%sort-first (length items) items less?))

(define (sort! sequence less?)
  (let ((sorted (%sort 'sort! sequence less?)))
    (if (vector? sequence)
        (vector-copy! sequence 0 sorted)
        (do ((to sequence (cdr to))
             (from sorted (cdr from)))
            ((null? from))
          (set-car! to (car from))))
    sequence))

(define (%sort caller sequence less?)
  (if (not (or (list? sequence) (vector? sequence)))
      (%wrong-type caller 1 "a list or a vector" sequence))
  (%check-procedure caller 2 less?)
  (if (vector? sequence)
      (list->vector (%sort-first (vector-length sequence) (vector->list sequence) less?))
      (%sort-first (length sequence) sequence less?)))

(define (%sort-first count items less?)
  (if (< count 2)
      (list-head items count)
      (let* ((half (quotient count 2))
             (left (%sort-first half items less?)))
        (%merge left (%sort-first (- count half) (list-tail items half) less?) less? '()))))

(define (%merge left right less? merged)
  (cond ((null? left) (append-reverse merged right))
        ((null? right) (append-reverse merged left))
        ((less? (car right) (car left)) (%merge left (cdr right) less? (cons (car right) merged)))
        (else (%merge (cdr left) right less? (cons (car left) merged)))))

;; (compare key element) is negative, zero or positive.
(define (vector-binary-search vector key compare)
  (%check-vector 'vector-binary-search 1 vector)
  (%check-procedure 'vector-binary-search 3 compare)
  (let loop ((low 0) (high (vector-length vector)))
    (and (< low high)
         (let* ((middle (quotient (+ low high) 2))
                (order (compare key (vector-ref vector middle))))
           (cond ((negative? order) (loop low middle))
                 ((positive? order) (loop (+ middle 1) high))
                 (else (vector-ref vector middle)))))))
