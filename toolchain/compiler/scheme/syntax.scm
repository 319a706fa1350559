;;; The syntax of expressions (section 4.1.2)

(define (tagged-list? exp keyword)
  (and (pair? exp) (eq? (car exp) keyword)))

(define (self-evaluating? exp)
  (not (or (symbol? exp) (pair? exp) (null? exp))))

(define (variable? exp) (symbol? exp))

;; (quote text)
(define (quoted? exp) (tagged-list? exp 'quote))
(define (text-of-quotation exp) (list-ref exp 1))

;; (set! variable value)
(define (assignment? exp) (tagged-list? exp 'set!))
(define (assignment-variable exp) (list-ref exp 1))
(define (assignment-value exp) (list-ref exp 2))

;; (define variable value) or (define (variable . parameters) . body)
(define (definition? exp) (tagged-list? exp 'define))

(define (definition-variable exp)
  (let ((header (list-ref exp 1)))
    (if (pair? header) (car header) header)))

(define (definition-value exp)
  (let ((header (list-ref exp 1)))
    (if (pair? header)
        (make-lambda (cdr header) (list-tail exp 2))
        (list-ref exp 2))))

;; (lambda parameters . body)
(define (lambda? exp) (tagged-list? exp 'lambda))
(define (lambda-parameters exp) (list-ref exp 1))
(define (lambda-body exp) (list-tail exp 2))
(define (make-lambda parameters body) `(lambda ,parameters ,@body))

;; (if predicate consequent alternative). A missing alternative is the variable false.
(define (if? exp) (tagged-list? exp 'if))
(define (if-predicate exp) (list-ref exp 1))
(define (if-consequent exp) (list-ref exp 2))
(define (if-alternative exp) (if (null? (list-tail exp 3)) 'false (list-ref exp 3)))
(define (make-if predicate consequent alternative) `(if ,predicate ,consequent ,alternative))

;; (begin . actions), and the lists of expressions that it and a lambda have for a body
(define (begin? exp) (tagged-list? exp 'begin))
(define (begin-actions exp) (cdr exp))
(define (make-begin exps) `(begin ,@exps))
(define (first-exp exps) (car exps))
(define (rest-exps exps) (cdr exps))
(define (last-exp? exps) (null? (rest-exps exps)))

;; One expression that does the work of a list of them.
(define (sequence->exp exps)
  (cond ((null? exps) '())
        ((last-exp? exps) (first-exp exps))
        (else (make-begin exps))))

;; (operator . operands). Any list that is none of the other forms is an application, so test for this last.
(define (application? exp) (pair? exp))
(define (operator exp) (car exp))
(define (operands exp) (cdr exp))
(define (first-operand exps) (car exps))
(define (rest-operands exps) (cdr exps))
(define (no-operands? exps) (null? exps))

;; (cond (predicate . actions) ...), which is rewritten as a nest of ifs
(define (cond? exp) (tagged-list? exp 'cond))
(define (cond-clauses exp) (cdr exp))
(define (cond-predicate clause) (car clause))
(define (cond-actions clause) (cdr clause))
(define (cond-else-clause? clause) (eq? (cond-predicate clause) 'else))
(define (cond->if exp) (expand-clauses (cond-clauses exp)))

(define (expand-clauses clauses)
  (if (null? clauses)
      'false
      (let* ((clause (car clauses))
             (actions (cond-actions clause)))
        (cond ((or (null? actions) (tagged-list? actions '=>)) ; these clauses use the value of their predicate
               (expand-macro-use `(cond ,@clauses)))
              ((not (cond-else-clause? clause))
               (make-if (cond-predicate clause) (sequence->exp actions) (expand-clauses (cdr clauses))))
              ((null? (cdr clauses))
               (sequence->exp actions))
              (else
               (error "cond: else must be the last clause, but it is followed by" (cadr clauses)))))))

;; Every other derived form (let, and, or, do...) is a macro, which schemec's expander rewrites into the forms above.
(cond-expand
  (schemec
   (define (macro-use? exp) (sys:%compiler-macro-use? exp))
   (define (expand-macro-use exp) (sys:%compiler-expand exp)))
  (else
   (define (macro-use? exp) #f)
   (define (expand-macro-use exp) (error "compile: only schemec can expand" exp))))
