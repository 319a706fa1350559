#lang racket
;; As print_graphs.scm, with Racket's kinds of value and its three printers. Here set-mcar! can change any pair.

(struct point (x y) #:transparent #:mutable)
(struct secret (x))

(define (make-node description)
  (case (car description)
    ((atom) (cadr description))
    ((pair) (cons #f #f))
    ((list) (list #f #f))
    ((vector) (vector #f #f))
    ((record) (point #f #f))
    ((table) (make-hash))
    ((quotation) (list 'quote #f))
    ((mutable-pair) (mcons #f #f))
    ((box) (box #f))
    ((secret) (secret #f))))

(define (fill-node! kind node one other)
  (case kind
    ((pair mutable-pair) (set-mcar! node one) (set-mcdr! node other))
    ((list) (set-mcar! node one) (set-mcar! (cdr node) other))
    ((vector) (vector-set! node 0 one) (vector-set! node 1 other))
    ((record) (set-point-x! node one) (set-point-y! node other))
    ((table) (hash-set! node 'one one) (hash-set! node "other" other))
    ((quotation) (set-mcar! (cdr node) one))
    ((box) (set-box! node one))))

(define (make-graph descriptions)
  (let ((nodes (map make-node descriptions)))
    (for-each (lambda (node description)
                (unless (eq? (car description) 'atom)
                  (fill-node! (car description)
                              node
                              (list-ref nodes (cadr description))
                              (list-ref nodes (caddr description)))))
              nodes
              descriptions)
    (car nodes)))

(for-each (lambda (graph)
            (let ((value (make-graph graph)))
              (printf "~a\n~s\n~v\n" value value value)))
          (read))
