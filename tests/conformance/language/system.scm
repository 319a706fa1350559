(define (within? low value high) (and (<= low value) (< value high)))

(write-line (list (random 1) (exact? (random 10)) (inexact? (random 10.)) (within? 0 (random (expt 10 30)) (expt 10 30))))
(write-line (every (lambda (n) (within? 0 (random .5) .5)) (iota 20)))

(define (never-goes-back? clock)
  (let* ((before (clock)) (after (clock)))
    (<= before after)))
(write-line (map never-goes-back? (list runtime real-time-clock current-jiffy current-second)))
(write-line (list (exact-integer? (current-jiffy)) (exact-positive-integer? (jiffies-per-second))))
(write-line (with-timings (lambda () 'result) (lambda (run collecting real) (write-line (map exact-integer? (list run real))))))

(write-line (list (every string? (command-line)) (and (memq 'r7rs (features)) #t)))
(write-line (get-environment-variable "NO_SUCH_VARIABLE_ANYWHERE"))
(write-line (equal? (get-environment-variable "PATH") (cdr (assoc "PATH" (get-environment-variables)))))

(write-line (map (lambda (where) (eval '(+ 1 2) where))
                 (list system-global-environment user-initial-environment (interaction-environment)
                       (nearest-repl/environment) (environment '(scheme base)) (scheme-report-environment 5))))
(write-line (eval '(if #t 1 2) (null-environment 5)))

;; The optimiser must not take `rate` for a constant, since it is assigned by name.
(define rate 1)
(define (scaled x) (* x rate))
(environment-assign! user-initial-environment 'rate 3)
(environment-define user-initial-environment 'made '(a b))
(write-line (list (scaled 2) made (environment-lookup user-initial-environment 'rate)))
(write-line (map (lambda (name) (environment-bound? user-initial-environment name)) '(car rate made nowhere)))

(write-line (list (cond-expand ((and srfi-1 srfi-9 (library (srfi 1))) 'whole) (else 'partial))
                  (cond-expand (srfi-4000 'present) (else 'absent))))

(flush-output)
(dynamic-wind (lambda () #t) (lambda () (emergency-exit 0)) (lambda () (write-line 'never)))
