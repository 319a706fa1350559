;;; The amb of #lang sicp: a depth-first search in which (amb) goes back to the latest choice that is still open.

(define-syntax amb
  (syntax-rules ()
    ((_ alternative ...) (%choose (list (lambda () alternative) ...)))))

;; For each open choice, latest first, a thunk that takes its next alternative.
(define %open-choices '())

(define (%choose alternatives)
  (cond ((null? alternatives) (%backtrack))
        ((null? (cdr alternatives)) ((car alternatives)))
        ((call/cc %open-choice) ((car alternatives)))
        (else (%choose (cdr alternatives)))))

;; Records a choice point. Returns true at once, and returns again with false when the search backtracks to it.
(define (%open-choice return)
  (set! %open-choices (cons (lambda () (return #f)) %open-choices))
  #t)

(define (%backtrack)
  (if (null? %open-choices)
      (error "amb tree exhausted")
      (let ((retry (car %open-choices)))
        (set! %open-choices (cdr %open-choices))
        (retry))))
