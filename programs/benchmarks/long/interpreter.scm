; Interpreters: one that walks the expression, and one that analyses it first, as in sections 4.1.1 and 4.1.7.
(define size 400)

;; An environment is a list of frames, and a frame is a pair whose car is an association list.
(define (extend names arguments env)
  (cons (list (map cons names arguments)) env))

(define (binding-of name env)
  (cond ((null? env) (error "Unbound variable:" name))
        ((assq name (caar env)))
        (else (binding-of name (cdr env)))))

(define (bind! name value env)
  (set-car! (car env) (cons (cons name value) (caar env))))

(define (let->call exp)
  `((lambda ,(map car (cadr exp)) ,@(cddr exp)) ,@(map cadr (cadr exp))))

(define (evaluate exp env)
  (cond ((symbol? exp) (cdr (binding-of exp env)))
        ((not (pair? exp)) exp)
        (else
         (case (car exp)
           ((quote) (cadr exp))
           ((if) (evaluate (if (evaluate (cadr exp) env) (caddr exp) (cadddr exp)) env))
           ((define) (bind! (cadr exp) (evaluate (caddr exp) env) env))
           ((set!) (set-cdr! (binding-of (cadr exp) env) (evaluate (caddr exp) env)))
           ((lambda) (list 'closure (cadr exp) (cddr exp) env))
           ((let) (evaluate (let->call exp) env))
           ((begin) (evaluate-body (cdr exp) env))
           (else (invoke (evaluate (car exp) env)
                         (map (lambda (operand) (evaluate operand env)) (cdr exp))))))))

(define (evaluate-body exps env)
  (cond ((null? (cdr exps)) (evaluate (car exps) env))
        (else (evaluate (car exps) env)
              (evaluate-body (cdr exps) env))))

(define (invoke procedure arguments)
  (if (procedure? procedure)
      (apply procedure arguments)
      (evaluate-body (caddr procedure) (extend (cadr procedure) arguments (cadddr procedure)))))

(define (analyse exp)
  (cond ((symbol? exp) (lambda (env) (cdr (binding-of exp env))))
        ((not (pair? exp)) (lambda (env) exp))
        (else
         (case (car exp)
           ((quote) (lambda (env) (cadr exp)))
           ((if) (let ((test (analyse (cadr exp)))
                       (consequent (analyse (caddr exp)))
                       (alternative (analyse (cadddr exp))))
                   (lambda (env) (if (test env) (consequent env) (alternative env)))))
           ((define) (let ((value (analyse (caddr exp))))
                       (lambda (env) (bind! (cadr exp) (value env) env))))
           ((set!) (let ((value (analyse (caddr exp))))
                     (lambda (env) (set-cdr! (binding-of (cadr exp) env) (value env)))))
           ((lambda) (let ((body (analyse-body (cddr exp))))
                       (lambda (env) (lambda arguments (body (extend (cadr exp) arguments env))))))
           ((let) (analyse (let->call exp)))
           ((begin) (analyse-body (cdr exp)))
           (else (let ((operator (analyse (car exp)))
                       (operands (map analyse (cdr exp))))
                   (lambda (env)
                     (apply (operator env) (map (lambda (operand) (operand env)) operands)))))))))

(define (analyse-body exps)
  (fold-left (lambda (earlier later) (lambda (env) (earlier env) (later env)))
             (analyse (car exps))
             (map analyse (cdr exps))))

(define (initial-environment)
  (extend '(+ - * = < cons car cdr null?) (list + - * = < cons car cdr null?) '()))

(define (program n)
  `(begin
     (define fib (lambda (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))))
     (define range (lambda (a b) (if (= a b) '() (cons a (range (+ a 1) b)))))
     (define each (lambda (f items) (if (null? items) 'done (begin (f (car items)) (each f (cdr items))))))
     (let ((total 0))
       (each (lambda (x) (let ((square (* x x))) (set! total (+ total square)))) (range 0 500))
       (+ total (fib 14) ,n))))

(define (one-round n)
  (+ (evaluate (program n) (initial-environment))
     ((analyse (program n)) (initial-environment))))

(display (apply + (map one-round (iota size))))
