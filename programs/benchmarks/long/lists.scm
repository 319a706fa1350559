; Lists as conventional interfaces: map, filter and accumulate, over permutations, matrices, sets and association lists.
(define size 500)

(define (accumulate combine initial items)
  (if (null? items)
      initial
      (combine (car items) (accumulate combine initial (cdr items)))))

(define (flatmap f items) (accumulate append '() (map f items)))
(define (interval low high) (if (> low high) '() (cons low (interval (+ low 1) high))))

(define (orderings items)
  (if (null? items)
      (list '())
      (flatmap (lambda (head)
                 (map (lambda (tail) (cons head tail))
                      (orderings (filter (lambda (item) (not (= item head))) items))))
               items)))

(define (transpose matrix) (apply map list matrix))
(define (dot-product one other) (accumulate + 0 (map * one other)))

(define (matrix-product one other)
  (let ((columns (transpose other)))
    (map (lambda (row) (map (lambda (column) (dot-product row column)) columns)) one)))

(define (distinct items)
  (reverse (fold-left (lambda (seen item) (if (member item seen) seen (cons item seen))) '() items)))

(define (tally items)
  (fold-left (lambda (counts item)
               (let ((entry (assv item counts)))
                 (cond (entry (set-cdr! entry (+ (cdr entry) 1))
                              counts)
                       (else (cons (cons item 1) counts)))))
             '()
             items))

(define (leaves tree)
  (cond ((null? tree) '())
        ((pair? tree) (append (leaves (car tree)) (leaves (cdr tree))))
        (else (list tree))))

(define (one-round n)
  (let* ((orders (orderings (interval 1 6)))
         (matrix (map (lambda (i) (interval i (+ i 19))) (interval n (+ n 19))))
         (numbers (leaves (matrix-product matrix matrix))))
    (+ (length (distinct (map (lambda (order) (list-tail order 3)) orders)))
       (length (tally (map (lambda (number) (remainder number 211)) numbers)))
       (apply max (map (lambda (order) (dot-product order (reverse order))) orders))
       (list-ref numbers (remainder n 400)))))

(display (accumulate + 0 (map one-round (interval 1 size))))
