; A compiler that gives a lexical address to each variable of the innermost frame, with the operations of exercise 5.39.
(define parameters '())

(define books-compile-lambda-body compile-lambda-body)
(define (compile-lambda-body exp entry)
  (fluid-let ((parameters (lambda-parameters exp)))
    (books-compile-lambda-body exp entry)))

(define books-compile-variable compile-variable)
(define (compile-variable exp target linkage)
  (let ((position (list-index (lambda (name) (eq? name exp)) parameters)))
    (if position
        (end-with-linkage
         linkage
         (make-instruction-sequence
          '(env) (list target) `((assign ,target (op lexical-address-lookup) (const (0 ,position)) (reg env)))))
        (books-compile-variable exp target linkage))))

(define (lexical-address-lookup address env)
  (display ".")
  (list-ref (frame-values (list-ref env (car address))) (cadr address)))
