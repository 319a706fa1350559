;;; An evaluator for Scheme, in Scheme (exercise 5.50). Compiled, it runs its own program on the register machine;
;;; interpreted, that program is two evaluators deep.

;;; An environment is a list of frames, and a frame is an association list.

(define (binding name environment)
  (if (null? environment)
      (error "Unbound variable:" name)
      (or (assq name (car environment))
          (binding name (cdr environment)))))

(define (bind! name value environment)
  (set-car! environment (cons (cons name value) (car environment))))

(define (frame parameters arguments)
  (cond ((symbol? parameters) (list (cons parameters arguments)))
        ((and (null? parameters) (null? arguments)) '())
        ((or (null? parameters) (null? arguments)) (error "Wrong number of arguments"))
        (else (cons (cons (car parameters) (car arguments))
                    (frame (cdr parameters) (cdr arguments))))))

(define-record-type closure
  (make-closure parameters body environment)
  closure?
  (parameters closure-parameters)
  (body closure-body)
  (environment closure-environment))

;;; The two halves of the cycle

(define (evaluate expression environment)
  (cond ((symbol? expression) (cdr (binding expression environment)))
        ((not (pair? expression)) expression)
        ((assq (car expression) special-forms)
         => (lambda (entry) (apply (cdr entry) environment (cdr expression))))
        (else (let ((parts (map (lambda (part) (evaluate part environment)) expression)))
                (call (car parts) (cdr parts))))))

(define (call procedure arguments)
  (if (closure? procedure)
      (evaluate-body (closure-body procedure)
                     (cons (frame (closure-parameters procedure) arguments) (closure-environment procedure)))
      (apply procedure arguments)))

(define (evaluate-body body environment)
  (cond ((null? (cdr body)) (evaluate (car body) environment))
        (else (evaluate (car body) environment)
              (evaluate-body (cdr body) environment))))

;;; Each special form is a procedure of the environment and the form's parts.

(define special-forms
  `((quote . ,(lambda (environment datum) datum))
    (begin . ,(lambda (environment . body) (evaluate-body body environment)))
    (lambda . ,(lambda (environment parameters . body) (make-closure parameters body environment)))
    (if . ,(lambda (environment test consequent alternative)
             (evaluate (if (evaluate test environment) consequent alternative) environment)))
    (set! . ,(lambda (environment name value)
               (set-cdr! (binding name environment) (evaluate value environment))))
    (define . ,(lambda (environment target . body)
                 (if (pair? target)
                     (bind! (car target) (make-closure (cdr target) body environment) environment)
                     (bind! target (evaluate (car body) environment) environment))))
    (let . ,(lambda (environment bindings . body)
              (evaluate `((lambda ,(map car bindings) ,@body) ,@(map cadr bindings)) environment)))))

(define (run program)
  (evaluate-body program
                 (list (frame '(+ - * = cons car cdr null? list write-line)
                              (list + - * = cons car cdr null? list write-line)))))

(run '((define (factorial n)
         (if (= n 0) 1 (* n (factorial (- n 1)))))

       (define (map procedure items)
         (if (null? items)
             '()
             (cons (procedure (car items)) (map procedure (cdr items)))))

       (define (make-accumulator)
         (let ((total 0))
           (lambda (amount)
             (set! total (+ total amount))
             total)))

       (write-line (map factorial '(1 3 5 20)))
       (write-line (map (make-accumulator) '(10 20 30)))))
