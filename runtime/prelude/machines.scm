;;; The simulator's interface (section 5.2) and the compiler's (5.5.7).
;;;
;;; As in the book, a machine, its stack and its registers are procedures that take messages.

(define (make-machine . arguments)
  (let* ((state (%machine-make arguments))
         (stack (%stack-of state)))
    (define (machine message)
      (case message
        ((start) (%serve state (%machine-start state)))
        ((proceed proceed-machine) (%serve state (%machine-proceed state)))
        ((get-register) (lambda (name) (%register-of state (%machine-check-register state name))))
        ((allocate-register) (lambda (name) (%machine-allocate-register state name)))
        ((stack) stack)
        ((operations) (%machine-operations state))
        ((trace-on) (%machine-trace! state #t))
        ((trace-off) (%machine-trace! state #f))
        ((instruction-count get-instruction-count) (%machine-count state))
        ((reset-instruction-count) (%machine-reset-count! state))
        ((print-instruction-count)
         (fresh-line)
         (write-line (list 'instruction-count '= (%machine-count state)))
         (%machine-reset-count! state))
        ((set-breakpoint) (lambda (label offset) (%machine-breakpoint! state label offset #t)))
        ((cancel-breakpoint) (lambda (label offset) (%machine-breakpoint! state label offset #f)))
        ((cancel-all-breakpoints) (%machine-cancel-all-breakpoints! state))
        ((assemble) (lambda (statements) (%machine-assemble state statements)))
        (else
         (%machine-refuse 'machine message
                          '(start proceed get-register allocate-register stack operations assemble trace-on trace-off
                            instruction-count reset-instruction-count print-instruction-count
                            set-breakpoint cancel-breakpoint cancel-all-breakpoints)))))
    machine))

;; When an operation is not a primitive, the machine stops with a request: (procedure arguments . address).
;; This calls the procedure and resumes the machine with its value, until the machine has finished.
(define (%serve state outcome)
  (if (pair? outcome)
      (%serve state (%machine-answer state (cddr outcome) (apply (car outcome) (cadr outcome))))
      outcome))

(define (%stack-of state)
  (define (stack message)
    (case message
      ((push) (lambda (value) (%machine-push! state value)))
      ((pop) (%machine-pop! state))
      ((initialize) (%machine-initialize-stack! state))
      ((print-statistics) (%machine-print-statistics state))
      ((total-pushes) (car (%machine-stack-statistics state)))
      ((maximum-depth) (cdr (%machine-stack-statistics state)))
      (else (%machine-refuse 'stack message '(push pop initialize print-statistics total-pushes maximum-depth)))))
  stack)

(define (%register-of state name)
  (define (register message)
    (case message
      ((get) (%machine-get state name))
      ((set) (lambda (value) (%machine-set! state name value)))
      ((trace-on) (%machine-watch! state name #t))
      ((trace-off) (%machine-watch! state name #f))
      (else (%machine-refuse 'register message '(get set trace-on trace-off)))))
  register)

(define (%send caller receiver message)
  (%check-procedure caller 1 receiver)
  (receiver message))

(define (start machine)
  (%send 'start machine 'start))

(define (get-register machine name)
  ((%send 'get-register machine 'get-register) name))

(define (get-contents register)
  (%send 'get-contents register 'get))

(define (set-contents! register value)
  ((%send 'set-contents! register 'set) value))

(define (get-register-contents machine name)
  (get-contents ((%send 'get-register-contents machine 'get-register) name)))

(define (set-register-contents! machine name value)
  (set-contents! ((%send 'set-register-contents! machine 'get-register) name) value)
  'done)

(define (set-breakpoint machine label offset)
  ((%send 'set-breakpoint machine 'set-breakpoint) label offset))

(define (cancel-breakpoint machine label offset)
  ((%send 'cancel-breakpoint machine 'cancel-breakpoint) label offset))

(define (cancel-all-breakpoints machine)
  (%send 'cancel-all-breakpoints machine 'cancel-all-breakpoints))

(define (proceed-machine machine)
  (%send 'proceed-machine machine 'proceed))

;;; The compiler

;; Exercise 5.48.
(define (compile-and-run expression)
  ((%compiled-thunk expression)))

;; Run the expression compiled, and then interpret what is read until the input ends. The value is the last one.
(define (compile-and-go expression)
  (let loop ((value (%machine-print-result (%compiled-thunk expression))))
    (write-string "\n;;; EC-Eval input:\n")
    (let ((input (read)))
      (if (eof-object? input)
          value
          (loop (%machine-print-result (%machine-interpreted-thunk input)))))))
