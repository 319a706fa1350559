; It reads, writes, draws random numbers and reads the clocks, both before and after it lasts long enough to move.
; Its first datum of input says how it goes on.

(define (spin n)
  (if (> n 0) (spin (- n 1))))

(define (forever) (forever))

(define started (list (runtime) (real-time) (current-second) (current-jiffy)))
(define secret (random 1000000000))
(define ending (read))

(define (note text)
  (let ((file (open-output-file "notes.txt" #t)))
    (write-string text file)
    (close-port file)))

(display "λ begins ")
(write-string "a complaint\n" (current-error-port))
(case ending
  ((secrets) (write (list secret started)))
  ((early-file) (note "early "))
  ((early-poll) (read-line) (char-ready?))
  ((changed-file) (display (file-exists? "built.txt"))))

(spin 3000)

(display (read))
(newline)
(case ending
  ((secrets) (newline) (write (list secret started)) (newline) (display (<= (car started) (runtime))))
  ((late-file) (note "late "))
  ((late-poll) (display (read)) (read-line) (char-ready?))
  ((error) (+ 1 (vector-ref (vector secret) (spin 1))))
  ((exit) (exit 7))
  ((endless) (display "ready") (newline) (forever))
  ((chatter) (let loop () (display "words ") (loop)))
  ((crash) (display "ready") (display (read)) (spin 3000)))

(write-string "another\n" (current-error-port))
(if (eq? ending 'procedure) spin (list "done" 1/2 (read)))
