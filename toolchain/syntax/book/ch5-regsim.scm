;;; What stands in for ch5-regsim.scm. The simulator is built in, so this has only what other files use besides it.

(define (tagged-list? exp keyword)
  (and (pair? exp) (eq? (car exp) keyword)))

;; A label for the first of some statements, which become part of a machine's code (section 5.5.7).
(define (assemble statements machine)
  ((machine 'assemble) statements))
