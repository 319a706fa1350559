#lang racket/base
;; Runs the files on the command line as `racket FILE` would, in one process, and prints what each wrote as JSON.

(require json)

(define (outputs-of name)
  (define file (string->path name))
  (define configuration `(submod ,file configure-runtime))
  (parameterize ([current-output-port (open-output-string)]
                 [current-error-port (open-output-string)]
                 [print-as-expression #t]
                 [print-mpair-curly-braces #t])
    (when (module-declared? configuration #t)
      (dynamic-require configuration #f))
    (dynamic-require file #f)
    (map get-output-string (list (current-output-port) (current-error-port)))))

(write-json (for/list ([name (current-command-line-arguments)]) (outputs-of name)))
