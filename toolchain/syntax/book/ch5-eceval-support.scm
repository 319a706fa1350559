;;; What stands in for ch5-eceval-support.scm: environments and procedures as the lists of sections 4.1.3 and 4.1.4,
;;; and the other procedures that the evaluator of section 5.4 has for operations.

(define (true? value) (if value #t #f))
(define (false? value) (not value))

;;; An environment is a list of frames, and a frame is (variables . values).

(define the-empty-environment '())
(define (first-frame env) (car env))
(define (enclosing-environment env) (cdr env))

(define (make-frame variables values) (cons variables values))
(define (frame-variables frame) (car frame))
(define (frame-values frame) (cdr frame))

(define (add-binding-to-frame! variable value frame)
  (let ((variables (cons variable (frame-variables frame)))
        (values (cons value (frame-values frame))))
    (set-car! frame variables)
    (set-cdr! frame values)))

;; A list of parameters may end in a rest parameter, which gets the remaining arguments as a list.
(define (extend-environment parameters arguments env)
  (let bind ((names parameters) (rest arguments) (variables '()) (values '()))
    (cond ((symbol? names) (bind (list names) (list rest) variables values))
          ((and (pair? names) (pair? rest))
           (bind (cdr names) (cdr rest) (cons (car names) variables) (cons (car rest) values)))
          ((pair? names) (error "too few arguments:" parameters arguments))
          ((pair? rest) (error "too many arguments:" parameters arguments))
          (else (cons (make-frame (reverse variables) (reverse values)) env)))))

;; The pair whose car is a variable's value in one frame, or #f if the frame does not bind it.
(define (frame-value-pair variable frame)
  (let search ((variables (frame-variables frame)) (values (frame-values frame)))
    (and (pair? variables)
         (if (eq? (car variables) variable)
             values
             (search (cdr variables) (cdr values))))))

;; The same in the first frame of an environment that binds the variable.
(define (environment-value-pair variable env)
  (if (eq? env the-empty-environment)
      (error "unbound variable:" variable)
      (or (frame-value-pair variable (first-frame env))
          (environment-value-pair variable (enclosing-environment env)))))

(define (lookup-variable-value variable env)
  (car (environment-value-pair variable env)))

(define (set-variable-value! variable value env)
  (set-car! (environment-value-pair variable env) value))

(define (define-variable! variable value env)
  (let ((pair (frame-value-pair variable (first-frame env))))
    (if pair
        (set-car! pair value)
        (add-binding-to-frame! variable value (first-frame env)))))

;; A lexical address is (frame-number displacement), as in exercise 5.39.
(define (addressed-value-pair address env)
  (list-tail (frame-values (first-frame (list-tail env (car address)))) (cadr address)))

(define (lexical-address-lookup address env)
  (let ((value (car (addressed-value-pair address env))))
    (if (eq? value '*unassigned*)
        (error "unassigned variable at the lexical address" address)
        value)))

(define (lexical-address-set! address value env)
  (set-car! (addressed-value-pair address env) value))

;;; An interpreted procedure is (procedure parameters body environment).

(define (make-procedure parameters body env) `(procedure ,parameters ,body ,env))
(define (compound-procedure? value) (and (pair? value) (eq? (car value) 'procedure)))
(define (procedure-parameters procedure) (list-ref procedure 1))
(define (procedure-body procedure) (list-ref procedure 2))
(define (procedure-environment procedure) (list-ref procedure 3))

;;; A compiled procedure is (compiled-procedure entry environment).

(define (make-compiled-procedure entry env) `(compiled-procedure ,entry ,env))
(define (compiled-procedure? value) (and (pair? value) (eq? (car value) 'compiled-procedure)))
(define (compiled-procedure-entry procedure) (list-ref procedure 1))
(define (compiled-procedure-env procedure) (list-ref procedure 2))

;;; A primitive procedure is (primitive implementation).

(define (primitive-procedure? value) (and (pair? value) (eq? (car value) 'primitive)))
(define (primitive-implementation procedure) (list-ref procedure 1))

(define (apply-in-underlying-scheme implementation arguments) (sys:apply implementation arguments))

(define (apply-primitive-procedure procedure arguments)
  (apply-in-underlying-scheme (primitive-implementation procedure) arguments))

(define primitive-procedures
  `((car ,car) (cdr ,cdr) (cons ,cons) (null? ,null?) (+ ,+) (- ,-) (* ,*) (/ ,/) (= ,=) (< ,<) (> ,>) (<= ,<=) (>= ,>=)
    (eq? ,eq?) (eqv? ,eqv?) (equal? ,equal?) (not ,not) (pair? ,pair?) (number? ,number?) (symbol? ,symbol?)
    (string? ,string?) (list ,list) (length ,length) (append ,append) (reverse ,reverse) (memq ,memq) (assq ,assq)
    (cadr ,cadr) (cddr ,cddr) (caar ,caar) (cdar ,cdar) (caddr ,caddr) (set-car! ,set-car!) (set-cdr! ,set-cdr!)
    (remainder ,remainder) (quotient ,quotient) (modulo ,modulo) (abs ,abs) (min ,min) (max ,max) (sqrt ,sqrt)
    (zero? ,zero?) (even? ,even?) (odd? ,odd?) (display ,display) (newline ,newline)))

(define (primitive-procedure-names)
  (map (lambda (entry) (car entry)) primitive-procedures))

(define (primitive-procedure-objects)
  (map (lambda (entry) `(primitive ,(cadr entry))) primitive-procedures))

(define (setup-environment)
  (extend-environment `(true false ,@(primitive-procedure-names))
                      `(#t #f ,@(primitive-procedure-objects))
                      the-empty-environment))

;; Whoever makes an evaluator defines this variable, with setup-environment.
(define (get-global-environment) the-global-environment)

;;; Lists of operands and arguments

(define (empty-arglist) '())
(define (adjoin-arg argument arguments) `(,@arguments ,argument))
(define (last-operand? operands) (null? (cdr operands)))
(define (no-more-exps? exps) (null? exps))

;;; The driver loop

(define (prompt-for-input prompt) (for-each display (list "\n\n" prompt "\n")))
(define (announce-output heading) (for-each display (list "\n" heading "\n")))

;; A procedure is shown without its environment, which may well contain the procedure itself.
(define (user-print value)
  (display (cond ((compound-procedure? value)
                  `(compound-procedure ,(procedure-parameters value) ,(procedure-body value) <procedure-env>))
                 ((compiled-procedure? value) '<compiled-procedure>)
                 (else value))))
