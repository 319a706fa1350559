; not MIT: these come from #lang sicp, from R7RS, or from other versions of MIT Scheme
(write-line (list nil stream-nil (inc 1) (dec 1) (identity 'x) (true? 0) (true? #f)))
(write-line (list (log 8 2) (cbrt -27) (cbrt 1/8) (cbrt 8.) (expt 8 2/3) (expt 0 0.) (bytevector? #(1))))
(write-line (list (bit-and 12 10) (bit-or 12 10) (bitwise-or 12 10) (bit-xor 12 10)))
(write-line (list (exact? (current-time)) (real? (real-time)) (eq? (gensym) (gensym))))
(write-line (list (string-reverse "abc") (string-join '("a" "b")) (string-join '("a" "b") ", ")))
(write-line (list (string-index "banana" #\a) (string-index "a1" char-numeric?) (string-rindex "banana" #\n)))
(write-line (list (string-index "banana" #\z) (string-rindex "banana" #\z)))
(write-line (list (vector-last #(1 2)) (vector-count even? #(1 2 4))))
(write-line (map (lambda (key) (vector-binary-search #(1 3 5 7) key -)) '(0 1 4 5 7 8)))
(write-line (list (list-sort < '(2 1)) (list-search-positive '(1 2) even?)))

(define numbers (list 3 1 2))
(sort! numbers <)
(write-line numbers)

(define (from n) (cons-stream n (from (+ n 1))))
(write-line (list (stream->list (from 0) 2) (stream->list (stream-head (from 0) 2)) (force 1)))

(define table (alist->hash-table '((c . 1) (a . 2) (b . 3))))
(write-line (list (hash-table-keys table) (hash-table-count table)))
(write-line (hash-table-count table (lambda (key value) (odd? value))))

(hash-table-for-each table (lambda (key value) (display key)))
(newline)

(write-line (list (call-with-escape-continuation (lambda (leave) (leave 1) 2)) (digit->char 11 10)))
(write-line (call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) list))
(write-line (let ((promise (delay 1))) (eq? promise (make-promise promise))))
(display (circular-list "a" "b"))
(newline)

(define failure (guard (condition (#t condition)) (error "Bad:" 1)))
(write-line (list (error? failure) (error? 1) (error-message failure) (error-irritants failure)))

;; A path is relative to the file that loads it.
(load "loaded/greeting")
(write-line greeting)

;; Numbers beyond the range of floats
(define huge (expt 10 400))
(write-line (list (+ huge 1.) (* -1. huge) (/ 1. huge) (/ huge 2.) (< 1e308 huge) (exact->inexact (/ huge (+ huge 1)))))
(write-line (list (sqrt (* 10 huge)) (round (log huge))))

;; A number has no identity apart from its value.
(write-line (list (eq? 1.5 (/ 3. 2)) (eq? huge (expt 10 400)) (eqv? +nan.0 (/ 0. 0.))))
