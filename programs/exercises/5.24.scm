; Exercise 5.24: cond as a special form of the evaluator, which does not rewrite it as if. See ev-cond.
;
;   schemec programs/change.scm --evaluator programs/exercises/5.24.scm
;   echo '(cond ((= 1 2) 1) (else 2))' | schemec run programs/exercises/5.24.scm

(load "ch5-regsim.scm")
(load "ch5-eceval-support.scm")

(define (out-of-clauses? clauses) (null? clauses))
(define (next-clause clauses) (car clauses))
(define (later-clauses clauses) (cdr clauses))

(define the-global-environment (setup-environment))

(define eceval-operations
  (list (list 'prompt-for-input prompt-for-input) (list 'read read)
        (list 'get-global-environment get-global-environment) (list 'announce-output announce-output)
        (list 'user-print user-print) (list 'self-evaluating? self-evaluating?) (list 'variable? variable?)
        (list 'quoted? quoted?) (list 'assignment? assignment?) (list 'definition? definition?) (list 'if? if?)
        (list 'lambda? lambda?) (list 'begin? begin?) (list 'cond? cond?) (list 'application? application?)
        (list 'lookup-variable-value lookup-variable-value) (list 'text-of-quotation text-of-quotation)
        (list 'lambda-parameters lambda-parameters) (list 'lambda-body lambda-body)
        (list 'make-procedure make-procedure) (list 'operands operands) (list 'operator operator)
        (list 'empty-arglist empty-arglist) (list 'no-operands? no-operands?) (list 'first-operand first-operand)
        (list 'last-operand? last-operand?) (list 'adjoin-arg adjoin-arg) (list 'rest-operands rest-operands)
        (list 'primitive-procedure? primitive-procedure?) (list 'compound-procedure? compound-procedure?)
        (list 'apply-primitive-procedure apply-primitive-procedure) (list 'procedure-parameters procedure-parameters)
        (list 'procedure-environment procedure-environment) (list 'extend-environment extend-environment)
        (list 'procedure-body procedure-body) (list 'begin-actions begin-actions) (list 'first-exp first-exp)
        (list 'last-exp? last-exp?) (list 'rest-exps rest-exps) (list 'if-predicate if-predicate) (list 'true? true?)
        (list 'if-alternative if-alternative) (list 'if-consequent if-consequent) (list 'cond-clauses cond-clauses)
        (list 'out-of-clauses? out-of-clauses?) (list 'next-clause next-clause)
        (list 'cond-else-clause? cond-else-clause?) (list 'cond-predicate cond-predicate)
        (list 'later-clauses later-clauses) (list 'cond-actions cond-actions)
        (list 'assignment-variable assignment-variable) (list 'assignment-value assignment-value)
        (list 'set-variable-value! set-variable-value!) (list 'definition-variable definition-variable)
        (list 'definition-value definition-value) (list 'define-variable! define-variable!)))

(define eceval
  (make-machine
   '(exp env val continue proc argl unev)
   eceval-operations
   '(read-eval-print-loop
       (perform (op initialize-stack))
       (perform (op prompt-for-input) (const ";;; EC-Eval input:"))
       (assign exp (op read))
       (assign env (op get-global-environment))
       (assign continue (label print-result))
       (goto (label eval-dispatch))
     print-result
       (perform (op print-stack-statistics))
       (perform (op announce-output) (const ";;; EC-Eval value:"))
       (perform (op user-print) (reg val))
       (goto (label read-eval-print-loop))
     eval-dispatch
       (test (op self-evaluating?) (reg exp))
       (branch (label ev-self-eval))
       (test (op variable?) (reg exp))
       (branch (label ev-variable))
       (test (op quoted?) (reg exp))
       (branch (label ev-quoted))
       (test (op assignment?) (reg exp))
       (branch (label ev-assignment))
       (test (op definition?) (reg exp))
       (branch (label ev-definition))
       (test (op if?) (reg exp))
       (branch (label ev-if))
       (test (op lambda?) (reg exp))
       (branch (label ev-lambda))
       (test (op begin?) (reg exp))
       (branch (label ev-begin))
       (test (op cond?) (reg exp))
       (branch (label ev-cond))
       (test (op application?) (reg exp))
       (branch (label ev-application))
       (goto (label unknown-expression-type))
     ev-self-eval
       (assign val (reg exp))
       (goto (reg continue))
     ev-variable
       (assign val (op lookup-variable-value) (reg exp) (reg env))
       (goto (reg continue))
     ev-quoted
       (assign val (op text-of-quotation) (reg exp))
       (goto (reg continue))
     ev-lambda
       (assign unev (op lambda-parameters) (reg exp))
       (assign exp (op lambda-body) (reg exp))
       (assign val (op make-procedure) (reg unev) (reg exp) (reg env))
       (goto (reg continue))
     ev-application
       (save continue)
       (save env)
       (assign unev (op operands) (reg exp))
       (save unev)
       (assign exp (op operator) (reg exp))
       (assign continue (label ev-appl-did-operator))
       (goto (label eval-dispatch))
     ev-appl-did-operator
       (restore unev)
       (restore env)
       (assign argl (op empty-arglist))
       (assign proc (reg val))
       (test (op no-operands?) (reg unev))
       (branch (label apply-dispatch))
       (save proc)
     ev-appl-operand-loop
       (save argl)
       (assign exp (op first-operand) (reg unev))
       (test (op last-operand?) (reg unev))
       (branch (label ev-appl-last-arg))
       (save env)
       (save unev)
       (assign continue (label ev-appl-accumulate-arg))
       (goto (label eval-dispatch))
     ev-appl-accumulate-arg
       (restore unev)
       (restore env)
       (restore argl)
       (assign argl (op adjoin-arg) (reg val) (reg argl))
       (assign unev (op rest-operands) (reg unev))
       (goto (label ev-appl-operand-loop))
     ev-appl-last-arg
       (assign continue (label ev-appl-accum-last-arg))
       (goto (label eval-dispatch))
     ev-appl-accum-last-arg
       (restore argl)
       (assign argl (op adjoin-arg) (reg val) (reg argl))
       (restore proc)
       (goto (label apply-dispatch))
     apply-dispatch
       (test (op primitive-procedure?) (reg proc))
       (branch (label primitive-apply))
       (test (op compound-procedure?) (reg proc))
       (branch (label compound-apply))
       (goto (label unknown-procedure-type))
     primitive-apply
       (assign val (op apply-primitive-procedure) (reg proc) (reg argl))
       (restore continue)
       (goto (reg continue))
     compound-apply
       (assign unev (op procedure-parameters) (reg proc))
       (assign env (op procedure-environment) (reg proc))
       (assign env (op extend-environment) (reg unev) (reg argl) (reg env))
       (assign unev (op procedure-body) (reg proc))
       (goto (label ev-sequence))
     ev-begin
       (assign unev (op begin-actions) (reg exp))
       (save continue)
       (goto (label ev-sequence))
     ev-sequence
       (assign exp (op first-exp) (reg unev))
       (test (op last-exp?) (reg unev))
       (branch (label ev-sequence-last-exp))
       (save unev)
       (save env)
       (assign continue (label ev-sequence-continue))
       (goto (label eval-dispatch))
     ev-sequence-continue
       (restore env)
       (restore unev)
       (assign unev (op rest-exps) (reg unev))
       (goto (label ev-sequence))
     ev-sequence-last-exp
       (restore continue)
       (goto (label eval-dispatch))
     ev-if
       (save exp)
       (save env)
       (save continue)
       (assign continue (label ev-if-decide))
       (assign exp (op if-predicate) (reg exp))
       (goto (label eval-dispatch))
     ev-if-decide
       (restore continue)
       (restore env)
       (restore exp)
       (test (op true?) (reg val))
       (branch (label ev-if-consequent))
     ev-if-alternative
       (assign exp (op if-alternative) (reg exp))
       (goto (label eval-dispatch))
     ev-if-consequent
       (assign exp (op if-consequent) (reg exp))
       (goto (label eval-dispatch))

     ; The solution. The clauses that are left are in unev, and continue waits on the stack, where ev-sequence expects it.
     ev-cond
       (save continue)
       (assign unev (op cond-clauses) (reg exp))
     ev-cond-loop
       (test (op out-of-clauses?) (reg unev))
       (branch (label ev-cond-none))
       (assign exp (op next-clause) (reg unev))
       (test (op cond-else-clause?) (reg exp))
       (branch (label ev-cond-chosen))
       (save unev)
       (save env)
       (assign exp (op cond-predicate) (reg exp))
       (assign continue (label ev-cond-decide))
       (goto (label eval-dispatch))
     ev-cond-decide
       (restore env)
       (restore unev)
       (test (op true?) (reg val))
       (branch (label ev-cond-chosen))
       (assign unev (op later-clauses) (reg unev))
       (goto (label ev-cond-loop))
     ev-cond-chosen
       (assign exp (op next-clause) (reg unev))
       (assign unev (op cond-actions) (reg exp))
       (goto (label ev-sequence))
     ev-cond-none
       (assign val (const #f))
       (restore continue)
       (goto (reg continue))

     ev-assignment
       (assign unev (op assignment-variable) (reg exp))
       (save unev)
       (assign exp (op assignment-value) (reg exp))
       (save env)
       (save continue)
       (assign continue (label ev-assignment-1))
       (goto (label eval-dispatch))
     ev-assignment-1
       (restore continue)
       (restore env)
       (restore unev)
       (perform (op set-variable-value!) (reg unev) (reg val) (reg env))
       (assign val (const ok))
       (goto (reg continue))
     ev-definition
       (assign unev (op definition-variable) (reg exp))
       (save unev)
       (assign exp (op definition-value) (reg exp))
       (save env)
       (save continue)
       (assign continue (label ev-definition-1))
       (goto (label eval-dispatch))
     ev-definition-1
       (restore continue)
       (restore env)
       (restore unev)
       (perform (op define-variable!) (reg unev) (reg val) (reg env))
       (assign val (const ok))
       (goto (reg continue))
     unknown-expression-type
       (assign val (const unknown-expression-type-error))
       (goto (label signal-error))
     unknown-procedure-type
       (restore continue)
       (assign val (const unknown-procedure-type-error))
       (goto (label signal-error))
     signal-error
       (perform (op user-print) (reg val))
       (goto (label read-eval-print-loop)))))

(start eceval)
