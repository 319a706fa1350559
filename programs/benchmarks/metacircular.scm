; A small metacircular evaluator, which runs a tree recursion of its own.
(define (look-up name env)
  (if (eq? (caar env) name) (cdar env) (look-up name (cdr env))))

(define (bind names arguments env)
  (if (null? names)
      env
      (cons (cons (car names) (car arguments)) (bind (cdr names) (cdr arguments) env))))

(define (evaluate-each exps env)
  (if (null? exps) '() (cons (evaluate (car exps) env) (evaluate-each (cdr exps) env))))

(define (evaluate exp env)
  (cond ((symbol? exp) (look-up exp env))
        ((not (pair? exp)) exp)
        ((eq? (car exp) 'if) (evaluate (if (evaluate (cadr exp) env) (caddr exp) (cadddr exp)) env))
        ((eq? (car exp) 'lambda) (list (cadr exp) (caddr exp) env))
        (else (call (evaluate (car exp) env) (evaluate-each (cdr exp) env)))))

(define (call procedure arguments)
  (if (pair? procedure)
      (evaluate (cadr procedure) (bind (car procedure) arguments (caddr procedure)))
      (procedure (car arguments) (cadr arguments))))

(display
 (evaluate '((lambda (fib) (fib fib 17))
             (lambda (self n) (if (< n 2) n (+ (self self (- n 1)) (self self (- n 2))))))
           (bind '(+ - <) (list + - <) '())))
