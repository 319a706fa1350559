;;; Calling a procedure with a port, or with another current port.

(define (call-with-port port procedure)
  (%check-port 'call-with-port 1 port)
  (%check-procedure 'call-with-port 2 procedure)
  (let ((result (procedure port)))
    (close-port port)
    result))

;; The arguments are checked before `open` has a chance to empty a file.
(define (%call-with-opened caller open name procedure)
  (%check-file-name caller 1 name)
  (%check-procedure caller 2 procedure)
  (call-with-port (open name) procedure))

(define (%with-opened caller open name current-port thunk)
  (%check-procedure caller 2 thunk)
  (%call-with-opened caller open name (lambda (port) (%parameterize (list current-port) (list port) thunk))))

(define (call-with-input-file name procedure)
  (%call-with-opened 'call-with-input-file open-input-file name procedure))

(define (call-with-output-file name procedure)
  (%call-with-opened 'call-with-output-file open-output-file name procedure))

(define (call-with-input-string string procedure)
  (%check-string 'call-with-input-string 1 string)
  (%call-with-opened 'call-with-input-string open-input-string string procedure))

(define (with-input-from-file name thunk)
  (%with-opened 'with-input-from-file open-input-file name current-input-port thunk))

(define (with-output-to-file name thunk)
  (%with-opened 'with-output-to-file open-output-file name current-output-port thunk))

(define (with-input-from-string string thunk)
  (%check-string 'with-input-from-string 1 string)
  (%with-opened 'with-input-from-string open-input-string string current-input-port thunk))

(define (call-with-output-string procedure)
  (%check-procedure 'call-with-output-string 1 procedure)
  (let ((port (open-output-string)))
    (procedure port)
    (get-output-string port)))

(define (with-output-to-string thunk)
  (%check-procedure 'with-output-to-string 1 thunk)
  (call-with-output-string (lambda (port) (%parameterize (list current-output-port) (list port) thunk))))
