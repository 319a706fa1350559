;;; The special forms that are plain syntax-rules macros.
;;;
;;; When a use matches no rule, the error shows the pattern of the last one, so that pattern is written to be read.

;;; Promises and streams

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (%make-delay (lambda () expression)))))

(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%make-lazy (lambda () expression)))))

(define-syntax cons-stream
  (syntax-rules ()
    ((_ first rest) (cons first (delay rest)))))

;;; Recursive bindings

;; A vector of the values of the thunks, for letrec. It is new each time that one of them returns.
(define (%call-each . thunks)
  (list->vector (map (lambda (thunk) (thunk)) thunks)))

;;; Multiple values

(define-syntax receive
  (syntax-rules ()
    ((_ variables expression body more ...)
     (call-with-values (lambda () (%values-for 'variables expression)) (lambda variables body more ...)))))

(define-syntax let*-values
  (syntax-rules ()
    ((_ ((variables expression) ...) body more ...)
     (%receive-each ((variables expression) ...) body more ...))))

(define-syntax %receive-each
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((variables expression)) body ...) (receive variables expression body ...))
    ((_ ((variables expression) later ...) body ...)
     (receive variables expression (%receive-each (later ...) body ...)))))

(define-syntax let-values
  (syntax-rules ()
    ((_ ((variables expression) ...) body more ...)
     (%receive-all ((variables expression) ...) body more ...))))

;; Each later expression is first wrapped in a procedure, so that the earlier variables are not in its scope.
(define-syntax %receive-all
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((variables expression)) body ...) (receive variables expression body ...))
    ((_ bindings body ...) (%receive-wrapped bindings () body ...))))

(define-syntax %receive-wrapped
  (syntax-rules ()
    ((_ () ((variables producer expression) ...) body ...)
     (let ((producer (lambda () expression)) ...)
       (%receive-each ((variables (producer)) ...) body ...)))
    ((_ ((variables expression) later ...) (wrapped ...) body ...)
     (%receive-wrapped (later ...) (wrapped ... (variables producer expression)) body ...))))

;;; Dynamic binding

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) body more ...)
     (%parameterize (list parameter ...) (list value ...) (lambda () body more ...)))))

(define-syntax fluid-let
  (syntax-rules ()
    ((_ ((variable value) ...) body more ...)
     (%fluid-let ((variable value) ...) () body more ...))))

;; Each variable gets a temporary that holds its other value. The two are swapped whenever the body is entered or left.
(define-syntax %fluid-let
  (syntax-rules ()
    ((_ () () body ...) (let () body ...))
    ((_ () ((variable other value) ...) body ...)
     (let ()
       (define other value) ...  ; define, unlike let, evaluates at once even under the lazy evaluator
       (define (trade!)
         (let ()
           (define held variable)
           (set! variable other)
           (set! other held))
         ...)
       (dynamic-wind trade! (lambda () body ...) trade!)))
    ((_ ((variable value) later ...) (paired ...) body ...)
     (%fluid-let (later ...) (paired ... (variable other value)) body ...))))

;;; Procedures with several lists of parameters

(define-syntax case-lambda
  (syntax-rules ()
    ((_ (parameters body more ...) ...)
     (lambda arguments
       (apply (cond ((%fits? 'parameters arguments) (lambda parameters body more ...))
                    ...
                    (else (error "case-lambda: no clause takes this number of arguments:" (length arguments))))
              arguments)))))

(define (%fits? parameters arguments)
  (cond ((pair? parameters) (and (pair? arguments) (%fits? (cdr parameters) (cdr arguments))))
        ((null? parameters) (null? arguments))
        (else #t)))

;;; Exceptions

(define-syntax guard
  (syntax-rules (else)
    ((_ (variable clause ... (else result ...)) body more ...)
     (%guard-all (lambda () body more ...)
                 (lambda (variable) (cond clause ... (else result ...)))))
    ((_ (variable clause ...) body more ...)
     (%guard (lambda () body more ...)
             (lambda (variable decline) (cond clause ... (else (decline))))))))

;; Runs body. If it raises an object, leaves it and calls clauses on the object.
(define (%guard-all body clauses)
  (%with-way-out
   body
   (lambda (object leave)
     (leave (lambda () (clauses object))))))

;; The same, but clauses may decline: the object is then raised again from where it was first raised.
(define (%guard body clauses)
  (%with-way-out
   body
   (lambda (object leave)
     (call/cc
      (lambda (go-back)
        (leave (lambda () (clauses object (lambda () (go-back #f)))))))
     (raise-continuable object))))

;; The handler gets the raised object and a procedure that abandons body and runs a thunk in its place.
(define (%with-way-out body handler)
  (let ((finish (call/cc
                 (lambda (leave)
                   (let ((result (with-exception-handler (lambda (object) (handler object leave)) body)))
                     (lambda () result))))))
    (finish)))
