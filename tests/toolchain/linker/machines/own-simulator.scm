; Stands for a copy of the book's simulator: it defines the whole interface, in a way of its own.
(define (make-machine registers operations text) (vector registers operations text))
(define (set-register-contents! machine name value) (vector-ref machine 0))
(define (start machine) (vector-ref machine 2))
