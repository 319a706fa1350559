(define sequence (compile '(f 'x) 'proc 'return-here))
(write-line (list (registers-needed sequence) (registers-modified sequence)))
(write-line (statements (compile 'x 'val 'return)))
(write-line (statements 'a-label))

(write-line (compile-and-run '(define (twice x) (* 2 x))))
(write-line (twice 21))

; The compiler's output is a controller like any other.
(define machine
  (make-machine '() (cons '(assign env (op get-global-environment))
                          (statements (compile '((lambda (x) (* x x)) 12) 'val 'next)))))
(start machine)
(write-line (get-register-contents machine 'val))
