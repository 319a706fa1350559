;;; Tracing the calls of a procedure, as MIT Scheme's trace does, and as racket/trace does.
;;;
;;; Tracing a variable assigns it a wrapper, which hands each call to a tracer. Since that is an ordinary set!, the
;;; optimiser knows that the variable changes, and neither inlines the procedure nor turns its recursion into a loop.

(define-syntax %trace!
  (syntax-rules ()
    ((_ tracer variable ...) (begin (set! variable (%traced 'variable variable tracer)) ... (void)))))

;; A pair for each wrapper: the wrapper, and its tracer or #f. A tracer takes a name, a procedure and its arguments.
(define %wrappers '())

(define (%traced name procedure tracer)
  (%check-procedure 'trace 1 procedure)
  (let ((entry (or (assq procedure %wrappers) (%new-wrapper name procedure))))
    (set-cdr! entry tracer)
    (car entry)))

(define (%new-wrapper name procedure)
  (define (traced . arguments)
    (if (cdr entry)
        ((cdr entry) name procedure arguments)
        (apply procedure arguments)))
  (define entry (cons traced #f))
  (set! %wrappers (cons entry %wrappers))
  entry)

;; With no arguments, this ends all tracing.
(define (untrace . procedures)
  (apply %check-procedure 'untrace 1 procedures)
  (for-each (lambda (entry)
              (if (or (null? procedures) (memq (car entry) procedures))
                  (set-cdr! entry #f)))
            %wrappers))

;; Call a thunk with a value stored under a key, where %parameter-value finds it.
(define (%with-setting key value thunk)
  (%within (%extent-with-bindings (list key) (list value)) thunk))

;;; MIT Scheme's tracers. The expander turns (trace f) into (%trace! %trace-both f).

(define (%trace-entry name procedure arguments)
  (%report-call "Entering" name procedure arguments)
  (apply procedure arguments))

(define (%trace-exit name procedure arguments)
  (let ((result (apply procedure arguments)))
    (%report-call (format "~s~n      <==" result) name procedure arguments)
    result))

(define (%trace-both name procedure arguments)
  (%report-call "Entering" name procedure arguments)
  (%trace-exit name procedure arguments))

(define (%report-call opening name procedure arguments)
  (fresh-line)
  (printf "[~a #[compound-procedure ~a ~a]" opening (%hash-number procedure) name)
  (unless (null? arguments)
    (printf "~n    Args: ~a" (%formatted-each "~s" "\n          " arguments)))
  (printf "]~n"))

;; MIT Scheme numbers procedures from 12, in the order in which it first prints them. The latest is first here.
(define %numbered '())

(define (%hash-number procedure)
  (if (not (memq procedure %numbered))
      (set! %numbered (cons procedure %numbered)))
  (+ 11 (length (memq procedure %numbered))))

;;; Racket's tracer. It indents each call by its level. A tail call stays at its caller's level, and shares its result.

(define-syntax %racket:trace
  (syntax-rules ()
    ((_ variable ...) (%trace! %trace-by-level variable ...))))

(define-syntax %racket:trace-define
  (syntax-rules ()
    ((_ (name . parameters) body more ...)
     (begin (define (name . parameters) body more ...) (%racket:trace name)))))

(define (%trace-by-level name procedure arguments)
  (%call-at-level #f name procedure arguments))

;; The setting `traced-call` has the level of the innermost traced call, and the depth of the stack when it began. A call
;; that finds the stack at that same depth is a tail call. Any other comes here twice: first with no level, and then
;; with its own, when it has saved what it needs to print its result. So both depths are measured at the same point.
(define (%call-at-level level name procedure arguments)
  (let* ((depth (%stack-depth))
         (outer (%parameter-value 'traced-call '(-1 . #f))))
    (if (or level (eqv? depth (cdr outer)))
        (let ((level (or level (car outer))))
          (%set-extent! (%extent-with-bindings '(traced-call) (list (cons level depth))))
          (printf "~a(~a)~n" (%margin ">" level) (%racket:string-join (cons (symbol->string name) (map %shown arguments))))
          (apply procedure arguments))
        (let* ((level (+ (car outer) 1))
               (margin (%margin "<" level))
               (result (%within (%extent) (lambda () (%call-at-level level name procedure arguments)))))
          (printf "~a~a~n" margin (%formatted-each "~v" (format "~n~a" (%margin " " level)) (%values->list result)))
          result))))

(define (%margin mark level)
  (if (< level 10)
      (string-head (%racket:string-join (make-list 6 mark)) (+ level 1))
      (format "~a[~a] " (%margin mark 6) level)))
