; Jumps to known and unknown procedures and returns, after each kind of code that might stop a C compiler from making
; a tail call: arithmetic in full, calls of primitives, arrays of arguments, and more registers than there are parameters.
(define (ping n a b c d e f g)
  (if (= n 0)
      (string-append a b)
      (pong (- n 1) (* c 1.5) (append d e) (assq 'key f) (max c n g) (list a b c d e f g))))

(define (pong n real items entry largest others)
  (cond ((equal? items entry) (ping n real items entry largest others n n))
        ((member real others) (+ 1 (pong n largest (reverse items) entry real (vector->list entry))))
        (else (call/cc (lambda (return) (ping n return items entry largest others (length items) n))))))

(define (make-counter step)
  (let ((count 0))
    (lambda (next . rest)
      (set! count (+ count step))
      (if (> count 100) (ping count "a" "b" 1 rest rest rest 2) (next next)))))

;; Here a label has nothing after it but a return.
(define (leftmost tree)
  (let ((left (car tree)))
    (cond ((pair? left) (leftmost left))
          (left left)
          (else (or (cdr tree) left)))))

(define counters (list (make-counter 1) (make-counter 2) leftmost))
((car counters) (cadr counters))
