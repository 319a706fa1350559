;; The library goes on working when a program takes the names that it is built from.
(define (reverse items) 'mine)
(define (append . lists) 'mine)
(define (force promise) 'mine)
(define (apply procedure arguments) 'mine)
(define (equal? a b) 'mine)
(define (list-tail items count) 'mine)
(define (call-with-current-continuation receiver) 'mine)
(define (cons a b) (lambda (select) (select a b)))
(define (car pair) (pair (lambda (a b) a)))

(write-line (list (reverse '(1 2)) (car (cons 1 2))))
(write-line (list (map + '(1 2) '(3 4)) (filter odd? '(1 2 3)) (append-map list '(1 2)) (sort '(3 1 2) <)))
(write-line (list (member "b" '("a" "b")) (assoc 2 '((1) (2))) (delete 1 '(1 2))))
(write-line (stream-head (stream-map - (stream 1 2)) 2))

;; A procedure sees a primitive's name change after it has been defined and used.
(define (combine a b) (+ a b))
(write-line (combine 3 4))
(define + *)
(write-line (combine 3 4))

;; The names of special forms can be variables.
(define (shadowing if quote) (if quote))
(write-line (shadowing - 1))
(write-line (let ((lambda 1) (else #f)) (cond (else 'no) (#t lambda))))
