; It loads the syntax procedures, narrows self-evaluating? as the book does, has the compile-time environment second,
; depends on MIT Scheme's operand order for its labels, and ends with example calls.
(load "ch5-syntax.scm")

(define (self-evaluating? exp)
  (or (number? exp) (string? exp)))

(define compile-in-any-environment compile)

(define (compile exp cenv target linkage)
  (fluid-let ((compile compile-in-any-environment))
    (if (null? cenv)
        (compile exp target linkage)
        (error "not the empty environment:" cenv))))

(define (compile-lambda exp target linkage)
  (let ((entry (make-label 'entry))
        (after-lambda (make-label 'after-lambda)))
    (append-instruction-sequences
     (tack-on-instruction-sequence
      (end-with-linkage (if (eq? linkage 'next) after-lambda linkage)
       (make-instruction-sequence '(env) (list target)
        `((assign ,target (op make-compiled-procedure) (label ,entry) (reg env)))))
      (compile-lambda-body exp entry))
     after-lambda)))

(display (length (statements (compile '(lambda (x) x) '() 'val 'next))))
