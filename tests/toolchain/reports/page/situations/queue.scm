; A queue is a pair of pointers, to the first and the last pair of a list.
(define (make-queue) (cons '() '()))
(define (front queue) (car queue))
(define (rear queue) (cdr queue))
(define (empty? queue) (null? (front queue)))

(define (insert! queue item)
  (let ((new (list item)))
    (if (empty? queue)
        (set-car! queue new)
        (set-cdr! (rear queue) new))
    (set-cdr! queue new)))

(define (delete! queue) (set-car! queue (cdr (front queue))))

(define q (make-queue))
(insert! q 'a)
(insert! q 'b)
(insert! q 'c)
(delete! q)
(insert! q 'd)
