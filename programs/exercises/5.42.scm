;;; Exercises 5.39 to 5.43: a compiler that finds local variables by their lexical addresses.

(load "ch5-compiler.scm")
(load "ch5-eceval-support.scm")

;;; Exercise 5.39. The compiled code uses these two as operations. An address is (frame-number displacement).

(define (values-from address env)
  (if (= (car address) 0)
      (list-tail (frame-values (first-frame env)) (cadr address))
      (values-from (list (- (car address) 1) (cadr address)) (enclosing-environment env))))

(define (lexical-address-lookup address env)
  (let ((value (car (values-from address env))))
    (if (eq? value '*unassigned*)
        (error "Unassigned variable at" address)
        value)))

(define (lexical-address-set! address value env)
  (set-car! (values-from address env) value))

;;; Exercise 5.41. A compile-time environment is a list of frames, and each frame is a list of variables.

(define (find-variable variable cenv)
  (let search ((frames cenv) (frame-number 0))
    (cond ((null? frames) 'not-found)
          ((list-index (lambda (name) (eq? name variable)) (car frames))
           => (lambda (displacement) (list frame-number displacement)))
          (else (search (cdr frames) (+ frame-number 1))))))

(define (parameters->frame parameters)
  (cond ((null? parameters) '())
        ((symbol? parameters) (list parameters))
        ((symbol? (car parameters)) (cons (car parameters) (parameters->frame (cdr parameters))))
        (else (parameters->frame (cdr parameters))))) ; #!optional

;;; Exercise 5.43. A body's definitions become the parameters of an inner lambda, so that they have addresses too.

(define (scan-out-defines body)
  (define (flatten exps)
    (append-map (lambda (exp) (if (begin? exp) (flatten (begin-actions exp)) (list exp))) exps))
  (define (define->set exp)
    (if (definition? exp) `(set! ,(definition-variable exp) ,(definition-value exp)) exp))
  (let* ((exps (flatten body))
         (names (delete-duplicates (map definition-variable (filter definition? exps)))))
    (if (null? names)
        body
        `((,(make-lambda names (map define->set exps)) ,@(map (lambda (name) ''*unassigned*) names))))))

;;; Exercise 5.42.

(define (compile-variable exp target linkage cenv)
  (let ((address (find-variable exp cenv)))
    (end-with-linkage linkage
     (make-instruction-sequence '(env) (list target)
      (if (eq? address 'not-found)
          `((assign ,target (op lookup-variable-value) (const ,exp) (reg env)))
          `((assign ,target (op lexical-address-lookup) (const ,address) (reg env))))))))

(define (compile-assignment exp target linkage cenv)
  (let ((address (find-variable (assignment-variable exp) cenv)))
    (if (eq? address 'not-found)
        (compile-store 'set-variable-value! (assignment-variable exp) (assignment-value exp) target linkage cenv)
        (compile-store 'lexical-address-set! address (assignment-value exp) target linkage cenv))))

(define (compile-definition exp target linkage cenv)
  (compile-store 'define-variable! (definition-variable exp) (definition-value exp) target linkage cenv))

(define (compile-store operation place value target linkage cenv)
  (end-with-linkage linkage
   (preserving '(env)
    (compile value 'val 'next cenv)
    (make-instruction-sequence '(env val) (list target)
     `((perform (op ,operation) (const ,place) (reg val) (reg env))
       (assign ,target (const ok)))))))

;;; Exercise 5.40. Every generator that calls compile passes the environment on, and compile-lambda-body extends it.

(define (compile exp target linkage cenv)
  (cond ((self-evaluating? exp) (compile-self-evaluating exp target linkage))
        ((variable? exp) (compile-variable exp target linkage cenv))
        ((quoted? exp) (compile-quoted exp target linkage))
        ((assignment? exp) (compile-assignment exp target linkage cenv))
        ((definition? exp) (compile-definition exp target linkage cenv))
        ((if? exp) (compile-if exp target linkage cenv))
        ((lambda? exp) (compile-lambda exp target linkage cenv))
        ((begin? exp) (compile-sequence (begin-actions exp) target linkage cenv))
        ((cond? exp) (compile (cond->if exp) target linkage cenv))
        (else (compile-application exp target linkage cenv))))

(define (compile-if exp target linkage cenv)
  (let* ((after-if (make-label 'after-if))
         (false-branch (make-label 'false-branch))
         (true-branch (make-label 'true-branch))
         (alternative (compile (if-alternative exp) target linkage cenv))
         (consequent (compile (if-consequent exp) target (if (eq? linkage 'next) after-if linkage) cenv)))
    (preserving '(env continue)
     (compile (if-predicate exp) 'val 'next cenv)
     (append-instruction-sequences
      (make-instruction-sequence '(val) '() `((test (op false?) (reg val)) (branch (label ,false-branch))))
      (parallel-instruction-sequences
       (append-instruction-sequences true-branch consequent)
       (append-instruction-sequences false-branch alternative))
      after-if))))

(define (compile-sequence exps target linkage cenv)
  (if (last-exp? exps)
      (compile (first-exp exps) target linkage cenv)
      (preserving '(env continue)
       (compile (first-exp exps) target 'next cenv)
       (compile-sequence (rest-exps exps) target linkage cenv))))

(define (compile-lambda exp target linkage cenv)
  (let* ((after-lambda (make-label 'after-lambda))
         (entry (make-label 'entry)))
    (append-instruction-sequences
     (tack-on-instruction-sequence
      (end-with-linkage (if (eq? linkage 'next) after-lambda linkage)
       (make-instruction-sequence '(env) (list target)
        `((assign ,target (op make-compiled-procedure) (label ,entry) (reg env)))))
      (compile-lambda-body exp entry cenv))
     after-lambda)))

(define (compile-lambda-body exp entry cenv)
  (let ((parameters (lambda-parameters exp)))
    (append-instruction-sequences
     (make-instruction-sequence '(env proc argl) '(env)
      `(,entry
        (assign env (op compiled-procedure-env) (reg proc))
        (assign env (op extend-environment) (const ,parameters) (reg argl) (reg env))))
     (compile-sequence (scan-out-defines (lambda-body exp)) 'val 'return
                       (cons (parameters->frame parameters) cenv)))))

(define (compile-application exp target linkage cenv)
  (let* ((operand-codes (map (lambda (operand) (compile operand 'val 'next cenv)) (operands exp)))
         (operator-code (compile (operator exp) 'proc 'next cenv)))
    (preserving '(env continue)
     operator-code
     (preserving '(proc continue) (construct-arglist operand-codes) (compile-procedure-call target linkage)))))

;; Here x is at (1 0), and y at (0 0).
(compile-and-run '(define (make-adder x) (lambda (y) (+ x y))))
((make-adder 3) 4)
