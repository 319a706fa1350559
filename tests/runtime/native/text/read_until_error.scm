;; The first line of standard input names a file, or is empty for the console. This reads from there until the end or
;; the first error, whose report has its hints.

(define name (read-line))
(define port (if (string-null? name) (current-input-port) (open-input-file name)))

(let loop ((datum (read port)))
  (write-shared datum)
  (newline)
  (if (not (eof-object? datum))
      (loop (read port))))
