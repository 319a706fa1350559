;;; What stands in for ch5-eceval.scm and ch5-eceval-compiler.scm: the evaluator as a machine, with its driver loop.

(define the-global-environment (setup-environment))

(define eceval-operations
  `((read ,read) (self-evaluating? ,self-evaluating?) (variable? ,variable?) (quoted? ,quoted?)
    (text-of-quotation ,text-of-quotation) (assignment? ,assignment?) (assignment-variable ,assignment-variable)
    (assignment-value ,assignment-value) (definition? ,definition?) (definition-variable ,definition-variable)
    (definition-value ,definition-value) (if? ,if?) (if-predicate ,if-predicate) (if-consequent ,if-consequent)
    (if-alternative ,if-alternative) (lambda? ,lambda?) (lambda-parameters ,lambda-parameters)
    (lambda-body ,lambda-body) (begin? ,begin?) (begin-actions ,begin-actions) (first-exp ,first-exp)
    (rest-exps ,rest-exps) (last-exp? ,last-exp?) (no-more-exps? ,no-more-exps?) (application? ,application?)
    (operator ,operator) (operands ,operands) (no-operands? ,no-operands?) (first-operand ,first-operand)
    (rest-operands ,rest-operands) (last-operand? ,last-operand?) (true? ,true?) (false? ,false?)
    (empty-arglist ,empty-arglist) (adjoin-arg ,adjoin-arg) (list ,list) (cons ,cons)
    (get-global-environment ,get-global-environment) (extend-environment ,extend-environment)
    (lookup-variable-value ,lookup-variable-value) (set-variable-value! ,set-variable-value!)
    (define-variable! ,define-variable!) (primitive-procedure? ,primitive-procedure?)
    (apply-primitive-procedure ,apply-primitive-procedure) (make-procedure ,make-procedure)
    (compound-procedure? ,compound-procedure?) (procedure-parameters ,procedure-parameters)
    (procedure-body ,procedure-body) (procedure-environment ,procedure-environment)
    (make-compiled-procedure ,make-compiled-procedure) (compiled-procedure? ,compiled-procedure?)
    (compiled-procedure-entry ,compiled-procedure-entry) (compiled-procedure-env ,compiled-procedure-env)
    (prompt-for-input ,prompt-for-input) (announce-output ,announce-output) (user-print ,user-print)))

(define eceval
  (make-machine
   '(exp env val continue proc argl unev)
   eceval-operations
   '(
;; The controller of driver-loop.rm goes here.
    )))

(set-register-contents! eceval 'flag #f)

(define (start-eceval)
  (set! the-global-environment (setup-environment))
  (set-register-contents! eceval 'flag #f)
  (start eceval))
