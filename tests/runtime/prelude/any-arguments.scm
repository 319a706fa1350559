;; Calls a procedure with arguments drawn at random, and gives the messages of the errors that it raises.

(define (samples)
  (vector 0 2 -1 1.5 #f 'a #\a (string #\a) '() (list 1 2) (list (cons 1 2)) (cons 1 2) (vector 1 2)
          (stream 1 2) (cons-stream 1 2) (delay 1) (make-equal-hash-table) (open-input-string "a")
          list list list (lambda arguments #f)))

(define (sample ignored)
  (let ((choices (samples)))
    (vector-ref choices (random (vector-length choices)))))

(define (messages procedure arities calls)
  (filter string?
          (map (lambda (call)
                 (let ((arguments (list-tabulate (list-ref arities (random (length arities))) sample)))
                   (call/cc
                    (lambda (return)
                      (with-exception-handler
                       (lambda (raised) (return (and (error? raised) (condition/report-string raised))))
                       (lambda () (apply procedure arguments) #f))))))
               (iota calls))))
