;;; What stands in for load-eceval.scm. Each of these is the user's own file if there is one.

(load "ch5-regsim.scm")
(load "ch5-eceval-support.scm")
(load "ch5-eceval.scm")
(define the-global-environment (setup-environment))
