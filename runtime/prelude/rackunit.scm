;;; rackunit and rackunit/text-ui. A failure is reported on the error port, and the program goes on.
;;;
;;; A report is made of details, each a pair of a name and a text. What is running now is kept under these keys in the
;;; dynamic extent:
;;;   check     the details that name the check, and say where it is
;;;   give-up   the continuation that ends the test, which takes a failure or an error
;;;   suites    the names of the suites, innermost first
;;;   tally     a vector that counts successes, failures and errors for run-tests

;;; Checks. Each is a macro, so that it knows its place and can report an error in its operands.

(define-syntax %racket:check-equal?
  (syntax-rules ()
    ((_ actual expected message ...)
     (%check check-equal? (%compared equal?) (actual expected) message ...))))

(define-syntax %racket:check-eqv?
  (syntax-rules ()
    ((_ actual expected message ...)
     (%check check-eqv? (%compared eqv?) (actual expected) message ...))))

(define-syntax %racket:check-eq?
  (syntax-rules ()
    ((_ actual expected message ...)
     (%check check-eq? (%compared eq?) (actual expected) message ...))))

(define-syntax %racket:check-not-equal?
  (syntax-rules ()
    ((_ one other message ...)
     (%check check-not-equal? (%satisfying (%racket:negate equal?)) (one other) message ...))))

(define-syntax %racket:check-not-eqv?
  (syntax-rules ()
    ((_ one other message ...)
     (%check check-not-eqv? (%satisfying (%racket:negate eqv?)) (one other) message ...))))

(define-syntax %racket:check-not-eq?
  (syntax-rules ()
    ((_ one other message ...)
     (%check check-not-eq? (%satisfying (%racket:negate eq?)) (one other) message ...))))

(define-syntax %racket:check-true
  (syntax-rules ()
    ((_ value message ...)
     (%check check-true (%satisfying %exactly-true?) (value) message ...))))

(define-syntax %racket:check-false
  (syntax-rules ()
    ((_ value message ...)
     (%check check-false (%satisfying not) (value) message ...))))

(define-syntax %racket:check-not-false
  (syntax-rules ()
    ((_ value message ...)
     (%check check-not-false (%satisfying identity) (value) message ...))))

(define-syntax %racket:check-pred
  (syntax-rules ()
    ((_ predicate value message ...)
     (%check check-pred (%satisfying %call) (predicate value) message ...))))

(define-syntax %racket:check
  (syntax-rules ()
    ((_ compare one other message ...)
     (%check check (%satisfying %call) (compare one other) message ...))))

(define-syntax %racket:check-=
  (syntax-rules ()
    ((_ one other tolerance message ...)
     (%check check-= (%satisfying %near?) (one other tolerance) message ...))))

(define-syntax %racket:check-within
  (syntax-rules ()
    ((_ actual expected tolerance message ...)
     (%check check-within (%compared %within?) (actual expected tolerance) message ...))))

(define-syntax %racket:check-exn
  (syntax-rules ()
    ((_ predicate thunk message ...)
     (%check check-exn %raising (predicate thunk) message ...))))

(define-syntax %racket:check-not-exn
  (syntax-rules ()
    ((_ thunk message ...)
     (%check check-not-exn %not-raising (thunk) message ...))))

(define-syntax %racket:fail
  (syntax-rules ()
    ((_ message ...)
     (%check fail (%satisfying (constant-procedure #f)) () message ...))))

(define-syntax %check
  (syntax-rules ()
    ((_ name judge (operand ...) message ...)
     (%run-check 'name (%place) judge (lambda () (list operand ...)) (lambda () (or message ...))))))

(define (%run-check name place judge get-operands get-message)
  (define heading `(("name" . ,(symbol->string name)) ("location" . ,place)))
  (define (run)
    (let* ((operands (get-operands))
           (message (get-message))
           (details (judge operands (if message (list (%detail "message" message)) '()))))
      (when details
        ((%parameter-value 'give-up #f) (list 'failure (append heading details))))))
  (if (%parameter-value 'give-up #f)
      (%with-setting 'check heading run)
      (%run-test #f (lambda () (%with-setting 'check heading run)))))

(define (%detail name value)
  (cons name (%shown value)))

;;; A judge takes a check's operands and the details of its message. It gives #f, or the details of the failure.

(define (%compared same?)
  (lambda (operands message)
    (and (not (apply same? operands))
         `(,@message ,(%detail "actual" (car operands)) ,(%detail "expected" (cadr operands))))))

(define (%satisfying holds?)
  (lambda (operands message)
    (and (not (apply holds? operands))
         (cons (%detail "params" operands) message))))

(define (%raising operands message)
  (let ((raised (%raised-by (cadr operands))))
    (cond ((not raised) (%exception-details operands message "No exception raised"))
          (((car operands) (car raised)) #f)
          (else `(,@(%exception-details operands message "Wrong exception raised")
                  ,(%detail "exn-message" (%raised-text (car raised)))
                  ,(%detail "exn" (car raised)))))))

(define (%not-raising operands message)
  (let ((raised (%raised-by (car operands))))
    (and raised
         `(,@(%exception-details operands message "Exception raised")
           ,(%detail "exception-message" (%raised-text (car raised)))))))

(define (%exception-details operands message problem)
  (cons (%detail "params" operands) (if (null? message) (list (%detail "message" problem)) message)))

;; A list of the object that a thunk raises, or #f if it returns.
(define (%raised-by thunk)
  (if (not (procedure? thunk))
      (error "the code to check must be in a procedure, as in (lambda () ...), but it is" thunk))
  (%guard-all (lambda () (thunk) #f) list))

(define (%raised-text object)
  (if (error? object)
      (condition/report-string object)
      (format "A value other than an exception was raised: ~v" object)))

(define (%exactly-true? value)
  (eq? value #t))

(define (%call procedure . arguments)
  (apply procedure arguments))

(define (%near? one other tolerance)
  (<= (magnitude (- one other)) tolerance))

(define (%within? one other tolerance)
  (cond ((and (number? one) (number? other)) (%near? one other tolerance))
        ((and (pair? one) (pair? other))
         (and (%within? (car one) (car other) tolerance) (%within? (cdr one) (cdr other) tolerance)))
        ((and (vector? one) (vector? other)) (%within? (vector->list one) (vector->list other) tolerance))
        (else (equal? one other))))

;;; Tests. The first check that fails ends its test.

(define-syntax %racket:test-case
  (syntax-rules ()
    ((_ name body ...) (%run-test name (lambda () (void) body ...)))))

(define-syntax %racket:test-begin
  (syntax-rules ()
    ((_ body ...) (%racket:test-case #f body ...))))

(define-syntax %racket:test-equal?
  (syntax-rules ()
    ((_ name actual expected) (%racket:test-case name (%racket:check-equal? actual expected)))))

(define-syntax %racket:test-eqv?
  (syntax-rules ()
    ((_ name actual expected) (%racket:test-case name (%racket:check-eqv? actual expected)))))

(define-syntax %racket:test-eq?
  (syntax-rules ()
    ((_ name actual expected) (%racket:test-case name (%racket:check-eq? actual expected)))))

(define-syntax %racket:test-=
  (syntax-rules ()
    ((_ name one other tolerance) (%racket:test-case name (%racket:check-= one other tolerance)))))

(define-syntax %racket:test-true
  (syntax-rules ()
    ((_ name value) (%racket:test-case name (%racket:check-true value)))))

(define-syntax %racket:test-false
  (syntax-rules ()
    ((_ name value) (%racket:test-case name (%racket:check-false value)))))

(define-syntax %racket:test-not-false
  (syntax-rules ()
    ((_ name value) (%racket:test-case name (%racket:check-not-false value)))))

(define-syntax %racket:test-pred
  (syntax-rules ()
    ((_ name predicate value) (%racket:test-case name (%racket:check-pred predicate value)))))

(define-syntax %racket:test-exn
  (syntax-rules ()
    ((_ name predicate thunk) (%racket:test-case name (%racket:check-exn predicate thunk)))))

(define-syntax %racket:test-not-exn
  (syntax-rules ()
    ((_ name thunk) (%racket:test-case name (%racket:check-not-exn thunk)))))

(define (%run-test name body)
  (let ((outcome (call/cc
                  (lambda (give-up)
                    (with-exception-handler
                     (lambda (object) (give-up (list 'error (%parameter-value 'check '()) (%raised-text object))))
                     (lambda () (list 'success (%with-setting 'give-up give-up body))))))))
    (%count-outcome! (car outcome))
    (if (eq? (car outcome) 'success)
        (cadr outcome)
        (apply %report-test (%test-title name) outcome))))

(define (%count-outcome! kind)
  (let ((tally (%parameter-value 'tally #f))
        (index (%racket:index-of '(success failure error) kind)))
    (when tally
      (vector-set! tally index (+ (vector-ref tally index) 1)))))

(define (%test-title name)
  (let ((suites (%parameter-value 'suites '())))
    (if (null? suites)
        name
        (%formatted-each "~a" " > " `(,@suites ,(or name "Unnamed test"))))))

(define (%report-test title kind details #!optional error-text)
  (define width (+ 3 (apply max 9 (map (lambda (detail) (string-length (car detail))) details))))
  (define (report-detail detail)
    (if (> (+ width (string-length (cdr detail))) 79)
        (%racket:eprintf "~a:~n  ~a~n" (car detail) (cdr detail))
        (%racket:eprintf "~a~a~n" (string-pad-right (string-append (car detail) ":") width) (cdr detail))))
  (flush-output)
  (%racket:eprintf "--------------------~n")
  (if title (%racket:eprintf "~a~n" title))
  (%racket:eprintf "~a~n" (if (eq? kind 'error) "ERROR" "FAILURE"))
  (for-each report-detail details)
  (if (eq? kind 'error) (%racket:eprintf "~n~a~n" error-text))
  (%racket:eprintf "--------------------~n"))

;;; Suites. A suite runs nothing until it is given to run-tests. One of its expressions may give another suite.

(define-syntax %racket:test-suite
  (syntax-rules ()
    ((_ name test ...) (%make-suite name (lambda () (void) (%suite-member test) ...)))))

(define-syntax %suite-member
  (syntax-rules (define)
    ((_ (define part ...)) (define part ...))
    ((_ expression) (%run-if-suite expression))))

(define-syntax %racket:define-test-suite
  (syntax-rules ()
    ((_ name test ...) (define name (%racket:test-suite (symbol->string 'name) test ...)))))

(define (%make-suite name body)
  (vector 'rackunit-test-suite name body))

(define (%racket:test-suite? value)
  (and (vector? value) (= (vector-length value) 3) (eq? (vector-ref value 0) 'rackunit-test-suite)))

(define (%run-if-suite value)
  (when (%racket:test-suite? value)
    (%with-setting 'suites (cons (vector-ref value 1) (%parameter-value 'suites '())) (vector-ref value 2))))

;; The result is the number of tests that did not succeed.
(define (%racket:run-tests suite #!optional verbosity)
  (if (not (%racket:test-suite? suite))
      (%wrong-type 'run-tests 1 "a test suite" suite))
  (let ((tally (vector 0 0 0))
        (quiet? (eq? verbosity 'quiet)))
    (parameterize ((current-error-port (if quiet? (open-output-string) (current-error-port))))
      (%with-setting 'tally tally (lambda () (%run-if-suite suite))))
    (receive (successes failures errors) (apply values (vector->list tally))
      (unless quiet?
        (%racket:fprintf (if (= 0 failures errors) (current-output-port) (current-error-port))
                         "~a success(es) ~a failure(s) ~a error(s) ~a test(s) run~n"
                         successes failures errors (+ successes failures errors)))
      (+ failures errors))))
