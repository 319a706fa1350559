;; Standard input is a list of graphs. A graph is a list of nodes, each either (atom DATUM) or (KIND I J), where I and J
;; are the positions of the node's parts. This prints the first node of each graph in every way.

(define-record-type <point> (make-point x y) point? (x point-x set-point-x!) (y point-y set-point-y!))

(define (make-node description)
  (case (car description)
    ((atom) (cadr description))
    ((pair) (cons #f #f))
    ((list) (list #f #f))
    ((vector) (vector #f #f))
    ((record) (make-point #f #f))
    ((table) (make-equal-hash-table))
    ((quotation) (list 'quote #f))
    ((unforced-stream stream) (cons #f #f))))

(define (fill-node! kind node one other)
  (case kind
    ((pair) (set-car! node one) (set-cdr! node other))
    ((list) (set-car! node one) (set-car! (cdr node) other))
    ((vector) (vector-set! node 0 one) (vector-set! node 1 other))
    ((record) (set-point-x! node one) (set-point-y! node other))
    ((quotation) (set-car! (cdr node) one))
    ((unforced-stream stream) (set-car! node one) (set-cdr! node (delay other))))
  (if (eq? kind 'stream)
      (force (cdr node))))

(define (make-graph descriptions)
  (let ((nodes (map make-node descriptions)))
    (for-each (lambda (node description)
                (if (not (eq? (car description) 'atom))
                    (fill-node! (car description)
                                node
                                (list-ref nodes (cadr description))
                                (list-ref nodes (caddr description)))))
              nodes
              descriptions)
    (car nodes)))

(define (write-briefly value) (apply value '()))

(define (print-in-every-way value)
  (for-each (lambda (print)
              (guard (problem (#t (display (condition/report-string problem))))
                (print value))
              (newline))
            (list display write write-shared write-simple pp write-briefly)))

(for-each (lambda (graph) (print-in-every-way (make-graph graph))) (read))
