;;; Reads calls such as (expt 2 1/2) from the standard input, and writes a line for each: its values, or its error.
;;; The test defines `primitives`, an association list from names to procedures.

(define (outcome call)
  (guard (error (#t (list (condition/report-string error))))
    (call-with-values
      (lambda () (apply (cdr (assq (car call) primitives)) (cdr call)))
      list)))

(let loop ((call (read)))
  (unless (eof-object? call)
    (write (outcome call))
    (newline)
    (loop (read))))
