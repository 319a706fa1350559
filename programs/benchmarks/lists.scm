; Lists: merge sort of 8000 scrambled numbers.
(define (scrambled count seed items)
  (if (= count 0)
      items
      (scrambled (- count 1) (remainder (+ (* seed 75) 74) 65537) (cons seed items))))

(define (merge-lists a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((< (car b) (car a)) (cons (car b) (merge-lists a (cdr b))))
        (else (cons (car a) (merge-lists (cdr a) b)))))

(define (merge-sort items)
  (define (deal items left right)
    (if (null? items)
        (merge-lists (merge-sort left) (merge-sort right))
        (deal (cdr items) right (cons (car items) left))))
  (if (or (null? items) (null? (cdr items)))
      items
      (deal items '() '())))

(display (list-ref (merge-sort (scrambled 8000 1 '())) 4000))
