;;; The compiler of section 5.5. It makes the same code as -O0.
;;;
;;; To change it, put the procedures that should differ in a file of your own, and name that file with --compiler.
;;;
;;; Every code generator takes a target, which is the register for the value, and a linkage, which says where to go
;;; afterwards: next, return, or a label. It gives an instruction sequence. The generators use let* wherever they make
;;; labels or compile parts, so that the labels get the numbers of figure 5.17 in any Scheme.

;;; The dispatch (section 5.5.1)

(define (compile exp target linkage)
  (cond ((self-evaluating? exp) (compile-self-evaluating exp target linkage))
        ((variable? exp) (compile-variable exp target linkage))
        ((quoted? exp) (compile-quoted exp target linkage))
        ((assignment? exp) (compile-assignment exp target linkage))
        ((definition? exp) (compile-definition exp target linkage))
        ((if? exp) (compile-if exp target linkage))
        ((lambda? exp) (compile-lambda exp target linkage))
        ((begin? exp) (compile-sequence (begin-actions exp) target linkage))
        ((cond? exp) (compile (cond->if exp) target linkage))
        ((macro-use? exp) (compile (expand-macro-use exp) target linkage))
        ((application? exp) (compile-application exp target linkage))
        (else (error "compile: this is not an expression:" exp))))

;;; Linkages and labels (section 5.5.2)

(define (compile-linkage linkage)
  (case linkage
    ((next) (empty-instruction-sequence))
    ((return) (make-instruction-sequence '(continue) '() '((goto (reg continue)))))
    (else (make-instruction-sequence '() '() `((goto (label ,linkage)))))))

;; A sequence, followed by the jump that its linkage asks for.
(define (end-with-linkage linkage sequence)
  (preserving '(continue) sequence (compile-linkage linkage)))

;; The linkage for code that cannot simply fall through, because other code lies between it and the label `end`.
(define (linkage-skipping-to end linkage)
  (if (eq? linkage 'next) end linkage))

(define label-counter 0)

(define (new-label-number)
  (set! label-counter (+ label-counter 1))
  label-counter)

(define (make-label name)
  (symbol-append name (string->symbol (number->string (new-label-number)))))

;;; Constants and variables

(define (compile-self-evaluating exp target linkage)
  (code-for-constant exp target linkage))

(define (compile-quoted exp target linkage)
  (code-for-constant (text-of-quotation exp) target linkage))

(define (code-for-constant value target linkage)
  (end-with-linkage linkage
    (make-instruction-sequence '() (list target)
      `((assign ,target (const ,value))))))

(define (compile-variable exp target linkage)
  (end-with-linkage linkage
    (make-instruction-sequence '(env) (list target)
      `((assign ,target (op lookup-variable-value) (const ,exp) (reg env))))))

(define (compile-assignment exp target linkage)
  (code-to-store 'set-variable-value! (assignment-variable exp) (assignment-value exp) target linkage))

(define (compile-definition exp target linkage)
  (code-to-store 'define-variable! (definition-variable exp) (definition-value exp) target linkage))

;; An assignment and a definition differ only in the operation that stores the value.
(define (code-to-store operation variable value target linkage)
  (end-with-linkage linkage
    (preserving '(env)
      (compile value 'val 'next)
      (make-instruction-sequence '(env val) (list target)
        `((perform (op ,operation) (const ,variable) (reg val) (reg env))
          (assign ,target (const ok)))))))

;;; Conditionals and sequences

(define (compile-if exp target linkage)
  (let* ((after-if (make-label 'after-if))
         (false-branch (make-label 'false-branch))
         (true-branch (make-label 'true-branch))
         (alternative (compile (if-alternative exp) target linkage))
         (consequent (compile (if-consequent exp) target (linkage-skipping-to after-if linkage)))
         (predicate (compile (if-predicate exp) 'val 'next)))
    (preserving '(env continue)
      predicate
      (append-instruction-sequences
        (make-instruction-sequence '(val) '()
          `((test (op false?) (reg val))
            (branch (label ,false-branch))))
        (parallel-instruction-sequences
          (append-instruction-sequences true-branch consequent)
          (append-instruction-sequences false-branch alternative))
        after-if))))

;; Only the last expression gets the linkage. Each of the others goes on to the next.
(define (compile-sequence exps target linkage)
  (if (last-exp? exps)
      (compile (first-exp exps) target linkage)
      (let* ((later (compile-sequence (rest-exps exps) target linkage))
             (earlier (compile (first-exp exps) target 'next)))
        (preserving '(env continue) earlier later))))

;;; Procedures

;; The code makes the procedure, and then jumps over its body.
(define (compile-lambda exp target linkage)
  (let* ((after-lambda (make-label 'after-lambda))
         (entry (make-label 'entry))
         (body (compile-lambda-body exp entry)))
    (append-instruction-sequences
      (tack-on-instruction-sequence
        (end-with-linkage (linkage-skipping-to after-lambda linkage)
          (make-instruction-sequence '(env) (list target)
            `((assign ,target (op make-compiled-procedure) (label ,entry) (reg env)))))
        body)
      after-lambda)))

;; A procedure is entered with itself in proc, its arguments in argl, and the place to return to in continue.
(define (compile-lambda-body exp entry)
  (append-instruction-sequences
    (make-instruction-sequence '(env proc argl) '(env)
      `(,entry
        (assign env (op compiled-procedure-env) (reg proc))
        (assign env (op extend-environment) (const ,(lambda-parameters exp)) (reg argl) (reg env))))
    (compile-sequence (lambda-body exp) 'val 'return)))

;;; Calls (section 5.5.3)

(define (compile-application exp target linkage)
  (let* ((operand-codes (codes-for-operands (operands exp)))
         (operator-code (compile (operator exp) 'proc 'next))
         (call (compile-procedure-call target linkage)))
    (preserving '(env continue)
      operator-code
      (preserving '(proc continue) (construct-arglist operand-codes) call))))

(define (codes-for-operands exps)
  (if (no-operands? exps)
      '()
      (let ((code (compile (first-operand exps) 'val 'next)))
        (cons code (codes-for-operands (rest-operands exps))))))

;; The code that builds the argument list in argl. It conses from the end, so the operands run right to left.
(define (construct-arglist operand-codes)
  (if (null? operand-codes)
      (make-instruction-sequence '() '(argl) '((assign argl (const ()))))
      (let* ((backwards (reverse operand-codes))
             (start (append-instruction-sequences
                      (car backwards)
                      (make-instruction-sequence '(val) '(argl) '((assign argl (op list) (reg val)))))))
        (if (null? (cdr backwards))
            start
            (preserving '(env) start (code-to-get-rest-args (cdr backwards)))))))

;; The code that runs each of these operands in turn, and conses its value onto argl.
(define (code-to-get-rest-args operand-codes)
  (let ((add (preserving '(argl)
               (car operand-codes)
               (make-instruction-sequence '(val argl) '(argl) '((assign argl (op cons) (reg val) (reg argl)))))))
    (if (null? (cdr operand-codes))
        add
        (preserving '(env) add (code-to-get-rest-args (cdr operand-codes))))))

;; The code that applies the procedure in proc, primitive or compiled, to the arguments in argl.
(define (compile-procedure-call target linkage)
  (let* ((after-call (make-label 'after-call))
         (compiled-branch (make-label 'compiled-branch))
         (primitive-branch (make-label 'primitive-branch))
         (compiled (compile-proc-appl target (linkage-skipping-to after-call linkage)))
         (primitive (end-with-linkage linkage
                      (make-instruction-sequence '(proc argl) (list target)
                        `((assign ,target (op apply-primitive-procedure) (reg proc) (reg argl)))))))
    (append-instruction-sequences
      (make-instruction-sequence '(proc) '()
        `((test (op primitive-procedure?) (reg proc))
          (branch (label ,primitive-branch))))
      (parallel-instruction-sequences
        (append-instruction-sequences compiled-branch compiled)
        (append-instruction-sequences primitive-branch primitive))
      after-call)))

;; A called procedure may modify any register. A compiler that uses more registers must add them here.
(define all-regs '(env proc val argl continue))

;; The jump to a compiled procedure, which leaves its value in val and goes to continue.
;; With the linkage return it inherits our own continue, and so nothing is saved: that is a tail call.
(define (compile-proc-appl target linkage)
  (let ((enter '((assign val (op compiled-procedure-entry) (reg proc))
                 (goto (reg val)))))
    (cond ((eq? linkage 'return)
           (if (eq? target 'val)
               (make-instruction-sequence '(proc continue) all-regs enter)
               (error "compile: with the linkage return, the target must be val, but it is" target)))
          ((eq? target 'val)
           (make-instruction-sequence '(proc) all-regs
             `((assign continue (label ,linkage))
               ,@enter)))
          (else
           (let ((proc-return (make-label 'proc-return)))
             (make-instruction-sequence '(proc) all-regs
               `((assign continue (label ,proc-return))
                 ,@enter
                 ,proc-return
                 (assign ,target (reg val))
                 (goto (label ,linkage)))))))))

;;; Instruction sequences (section 5.5.4)
;;;
;;; A sequence needs some registers to be set before it runs, and modifies some as it runs.
;;; A label by itself counts as a sequence that needs nothing and modifies nothing.

(define (make-instruction-sequence needs modifies statements)
  (list needs modifies statements))

(define (empty-instruction-sequence)
  (make-instruction-sequence '() '() '()))

(define (registers-needed sequence)
  (if (symbol? sequence) '() (list-ref sequence 0)))

(define (registers-modified sequence)
  (if (symbol? sequence) '() (list-ref sequence 1)))

(define (statements sequence)
  (if (symbol? sequence) (list sequence) (list-ref sequence 2)))

(define (needs-register? sequence register)
  (memq register (registers-needed sequence)))

(define (modifies-register? sequence register)
  (memq register (registers-modified sequence)))

;; The sequences run one after the other. What an earlier one modifies, a later one does not need from outside.
(define (append-instruction-sequences . sequences)
  (define (join earlier later)
    (make-instruction-sequence
      (list-union (registers-needed earlier)
                  (list-difference (registers-needed later) (registers-modified earlier)))
      (list-union (registers-modified earlier) (registers-modified later))
      (append (statements earlier) (statements later))))
  (let join-all ((sequences sequences))
    (if (null? sequences)
        (empty-instruction-sequence)
        (join (car sequences) (join-all (cdr sequences))))))

;; Two sequences appended. Each of the registers is saved around the first, if that modifies it and the second needs it.
(define (preserving registers earlier later)
  (cond ((null? registers)
         (append-instruction-sequences earlier later))
        ((and (modifies-register? earlier (car registers))
              (needs-register? later (car registers)))
         (preserving (cdr registers) (with-register-saved (car registers) earlier) later))
        (else
         (preserving (cdr registers) earlier later))))

;; A sequence between a save and a restore. It now needs the register, and no longer modifies it.
(define (with-register-saved register sequence)
  (make-instruction-sequence
    (list-union (list register) (registers-needed sequence))
    (list-difference (registers-modified sequence) (list register))
    `((save ,register) ,@(statements sequence) (restore ,register))))

;; A procedure's body, placed after the code that makes the procedure.
;; The body does not run at that point, so the registers that it needs and modifies are not counted.
(define (tack-on-instruction-sequence sequence body)
  (make-instruction-sequence
    (registers-needed sequence)
    (registers-modified sequence)
    (append (statements sequence) (statements body))))

;; The two branches of a test. Only one of them runs, so what one modifies is no help to the other.
(define (parallel-instruction-sequences one other)
  (make-instruction-sequence
    (list-union (registers-needed one) (registers-needed other))
    (list-union (registers-modified one) (registers-modified other))
    (append (statements one) (statements other))))

;; Sets of registers are lists.
(define (list-union these those)
  (append (list-difference these those) those))

(define (list-difference these those)
  (cond ((null? these) '())
        ((memq (car these) those) (list-difference (cdr these) those))
        (else (cons (car these) (list-difference (cdr these) those)))))
