;; Standard input is a list of strings. This reads all that it can from each, and goes on after any error.

(define (read-to-end port)
  (let ((datum (guard (problem (#t (list 'failed (read-error? problem) (condition/report-string problem))))
                 (read port))))
    (write-shared datum)
    (write (peek-char port))
    (newline)
    (if (not (eof-object? datum))
        (read-to-end port))))

(for-each (lambda (text) (read-to-end (open-input-string text))) (read))
