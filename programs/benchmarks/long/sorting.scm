; Sorting: merge sort and quicksort of lists, heapsort of a vector, and the library's sort.
(define size 240000)

(define (merge-lists one other less?)
  (cond ((null? one) other)
        ((null? other) one)
        ((less? (car other) (car one)) (cons (car other) (merge-lists one (cdr other) less?)))
        (else (cons (car one) (merge-lists (cdr one) other less?)))))

(define (every-other items)
  (if (or (null? items) (null? (cdr items)))
      items
      (cons (car items) (every-other (cddr items)))))

(define (sort-by-merging items less?)
  (if (or (null? items) (null? (cdr items)))
      items
      (merge-lists (sort-by-merging (every-other items) less?)
                   (sort-by-merging (every-other (cdr items)) less?)
                   less?)))

(define (quicksort items)
  (if (null? items)
      '()
      (let ((pivot (car items)))
        (append (quicksort (filter (lambda (item) (< item pivot)) (cdr items)))
                (list pivot)
                (quicksort (filter (lambda (item) (>= item pivot)) (cdr items)))))))

(define (heapsort! items)
  (define (swap! i j)
    (let ((item (vector-ref items i)))
      (vector-set! items i (vector-ref items j))
      (vector-set! items j item)))
  (define (sift-down! parent end)
    (let* ((left (+ (* 2 parent) 1))
           (right (+ left 1))
           (child (if (and (< right end) (< (vector-ref items left) (vector-ref items right))) right left)))
      (when (and (< child end) (< (vector-ref items parent) (vector-ref items child)))
        (swap! parent child)
        (sift-down! child end))))
  (let ((count (vector-length items)))
    (do ((i (quotient count 2) (- i 1))) ((< i 0))
      (sift-down! i count))
    (do ((end (- count 1) (- end 1))) ((< end 1) items)
      (swap! 0 end)
      (sift-down! 0 end))))

(define (random-numbers count seed)
  (if (= count 0)
      '()
      (cons (modulo seed 1000000) (random-numbers (- count 1) (modulo (* seed 48271) 2147483647)))))

(define (checksum numbers)
  (fold-left (lambda (total n) (modulo (+ (* total 31) n) 1000003)) 0 numbers))

(define numbers (random-numbers size 42))

(display (list (checksum (sort-by-merging numbers <))
               (checksum (quicksort numbers))
               (checksum (vector->list (heapsort! (list->vector numbers))))
               (checksum (map car (sort (map list numbers) (lambda (a b) (< (car a) (car b))))))))
