;;; Exercise 5.38: =, +, - and * are operations of the machine, which take their inputs from arg1 and arg2.
;;;
;;; Such a call looks up no procedure and builds no argument list. The operands still run from right to left.

(define all-regs `(arg1 arg2 ,@all-regs))

(define open-coded-names '(= + - *))
(define names-used '())  ; those that have been open-coded so far

(define (open-coded? exp)
  (and (memq (operator exp) open-coded-names)
       (let ((count (length (operands exp))))
         (or (= count 2)
             (and (> count 2) (not (eq? (operator exp) '=)))))))

(define compile-ordinary-application compile-application)

(define (compile-application exp target linkage)
  (if (open-coded? exp)
      (end-with-linkage linkage (compile-open-coded (operator exp) (reverse (operands exp)) target))
      (compile-ordinary-application exp target linkage)))

;; The operands are given last first, because (+ a b c) is compiled as (+ (+ a b) c).
(define (compile-open-coded name backwards target)
  (set! names-used (list-union (list name) names-used))
  (let* ((left (if (null? (cddr backwards))
                   (compile (cadr backwards) 'arg1 'next)
                   (compile-open-coded name (cdr backwards) 'arg1)))
         (right (compile (car backwards) 'arg2 'next)))
    (preserving '(env)
      right
      (preserving '(arg2)
        left
        (make-instruction-sequence '(arg1 arg2) (list target)
          `((assign ,target (op ,name) (reg arg1) (reg arg2))))))))

;;; Exercise 5.44: a name that the program binds itself no longer means the primitive.
;;;
;;; Code that has been compiled already goes on using the primitive. That is the limit of the exercise's method, which
;;; sees one expression at a time.

(define (stop-open-coding! names)
  (set! open-coded-names (list-difference open-coded-names names)))

(define (parameter-names parameters)
  (cond ((pair? parameters) (cons (car parameters) (parameter-names (cdr parameters))))
        ((null? parameters) '())
        (else (list parameters))))

;; A procedure's own variables hide the primitives only while its body is being compiled.
(define compile-ordinary-lambda-body compile-lambda-body)

(define (compile-lambda-body exp entry)
  (fluid-let ((open-coded-names open-coded-names))
    (stop-open-coding! (parameter-names (lambda-parameters exp)))
    (compile-ordinary-lambda-body exp entry)))

(define (names-changed-by exp)
  (cond ((definition? exp) (list (definition-variable exp)))
        ((assignment? exp) (list (assignment-variable exp)))
        ((begin? exp) (append-map names-changed-by (begin-actions exp)))
        (else '())))

;; A sequence is compiled from its end, so its definitions must be noticed on the way there.
(define compile-ordinary-sequence compile-sequence)

(define (compile-sequence exps target linkage)
  (stop-open-coding! (names-changed-by (first-exp exps)))
  (compile-ordinary-sequence exps target linkage))

;; A definition or an assignment at the top level hides a primitive from all the code that is compiled after it.
(define ordinary-code-to-store code-to-store)

(define (code-to-store operation variable value target linkage)
  (if (and (memq variable open-coded-names) (memq variable names-used))
      (for-each display
                (list "warning: " variable " is redefined, but the code that was compiled before this still uses the "
                      "primitive, because it is open-coded\n")))
  (stop-open-coding! (list variable))
  (ordinary-code-to-store operation variable value target linkage))
