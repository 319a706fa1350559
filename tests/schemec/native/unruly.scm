; A program that goes past the limit which its input names.

(define (hoard items) (hoard (cons (make-vector 1000 0) items)))
(define (spin) (spin))
(define (chatter) (write-line "more") (chatter))

(case (read)
  ((spin) (spin))
  ((hoard) (hoard '()))
  ((chatter) (chatter))
  ((peek) (get-environment-variable "HOME")))
