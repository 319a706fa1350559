;;; Racket's procedures for numbers, procedures, text, errors and evaluation.

;; The value of a conditional in which no branch applies, where the book has `false`.
(define %void #!unspecific)

(define (%racket:void? value)
  (eq? value %void))

;;; Numbers

(define %racket:pi 3.141592653589793)
(define %racket:exact-round round->exact)
(define %racket:exact-floor floor->exact)
(define %racket:exact-ceiling ceiling->exact)
(define %racket:exact-truncate truncate->exact)
(define %racket:quotient/remainder truncate/)
(define %racket:natural? exact-nonnegative-integer?)
(define %racket:current-seconds current-time)

(define (%racket:sgn number)
  (cond ((zero? number) number)
        ((exact? number) (if (positive? number) 1 -1))
        (else (if (positive? number) 1. -1.))))

(define (%racket:integer-sqrt number)
  (receive (root rest) (exact-integer-sqrt number)
    root))

;;; Procedures

(define %racket:const constant-procedure)
(define %racket:compose1 compose)

(define (%racket:negate holds?)
  (lambda arguments (not (apply holds? arguments))))

(define (%racket:xor one other)
  (if one (and (not other) one) other))

;;; Text

(define %racket:eof #!eof)

(define (%racket:print value #!optional port)
  (display (%shown value) (%or-default port (current-output-port))))

(define (%racket:println value #!optional port)
  (displayln (%shown value) (%or-default port (current-output-port))))

(define %racket:pretty-print %racket:println)
(define %racket:pretty-display displayln)
(define %racket:pretty-write write-line)
(define %racket:writeln write-line)

(define (%racket:fprintf port template . items)
  (display (apply format template items) port))

(define (%racket:eprintf template . items)
  (display (apply format template items) (current-error-port)))

(define (%racket:~a . items)
  (%formatted-each "~a" "" items))

(define (%racket:~s . items)
  (%formatted-each "~s" " " items))

(define (%racket:~v . items)
  (%formatted-each "~v" " " items))

(define (%formatted-each template separator items)
  (%racket:string-join (map (lambda (item) (format template item)) items) separator))

(define (%racket:string-join strings #!optional separator)
  (%check-list 'string-join 1 strings)
  (apply string-append (%racket:add-between strings (%or-default separator " "))))

(define (%racket:string-prefix? string prefix)
  (string-prefix? prefix string))

(define (%racket:string-suffix? string suffix)
  (string-suffix? suffix string))

(define (%racket:string-contains? string part)
  (substring? part string))

(define (%racket:string-replace string old new)
  (%check-string 'string-replace 1 string old new)
  (%racket:string-join (%pieces-between string old) new))

;; Without a separator, the pieces are the words. With one, an empty piece at either end is dropped.
(define (%racket:string-split string #!optional separator)
  (define (without-empty-first pieces)
    (if (and (pair? pieces) (string-null? (car pieces))) (cdr pieces) pieces))
  (%check-string 'string-split 1 string (%or-default separator ""))
  (if (default-object? separator)
      (remove string-null? (%pieces-between (string-map (lambda (c) (if (char-whitespace? c) #\space c)) string) " "))
      (reverse (without-empty-first (reverse (without-empty-first (%pieces-between string separator)))))))

(define (%pieces-between string separator)
  (if (string-null? separator)
      `("" ,@(map char->string (string->list string)) "")
      (let loop ((start 0) (pieces '()))
        (let ((end (string-search-forward separator string start)))
          (if end
              (loop (+ end (string-length separator)) (cons (substring string start end) pieces))
              (reverse (cons (string-tail string start) pieces)))))))

;;; Errors. Every error here is one of Racket's exn:fail.

(define %racket:exn-message condition/report-string)
(define %racket:raise-user-error error)

(define (%racket:exn? object)
  (error? object))

(define (%racket:exn:fail? object)
  (error? object))

(define (%racket:exn:fail:contract? object)
  (and (memq (%error-kind object) '(type arity not-a-procedure division-by-zero unbound unassigned)) #t))

(define (%racket:exn:fail:contract:divide-by-zero? object)
  (eq? (%error-kind object) 'division-by-zero))

;;; Evaluation. There is one top level, and every namespace is that.

(define %racket:make-base-namespace interaction-environment)
(define %racket:current-namespace environment)
(define %racket:namespace-anchor->namespace identity)
