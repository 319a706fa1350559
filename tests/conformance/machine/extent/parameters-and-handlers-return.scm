; A continuation brings back the parameter bindings and the handlers that were in force when it was captured.
(define depth (make-parameter 'outside))
(define again #f)
(define (main)
  (define seen '())
  (with-exception-handler
   (lambda (object) (depth))
   (lambda ()
     (parameterize ((depth 'inside))
       (call/cc (lambda (k) (set! again k)))
       (set! seen (cons (raise-continuable 'ask) seen)))))
  (set! seen (cons (depth) seen))
  (if (< (length seen) 4) (again #f) (reverse seen)))
(main)
