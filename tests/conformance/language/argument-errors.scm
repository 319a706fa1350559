; not MIT: the messages are schemec's own
(define-syntax explain
  (syntax-rules ()
    ((_ expression ...)
     (for-each report (list (lambda () expression) ...)))))

(define (report thunk)
  (display (call/cc (lambda (return)
                      (with-exception-handler (lambda (condition) (return (condition/report-string condition))) thunk))))
  (newline))

(define ring (circular-list 1 2))

(explain (+ 1 #t) (< 1 2 'c) (/ 5 0) (/ 5. 0) (modulo 5 0) (quotient 1.5 2) (even? 1/2) (expt 0 -1) (exact +inf.0)
         (< 1 +i) (abs 1+i) (round +i) (expt 0 +i) (random 0) (number->string 1 1) (integer->char #xd800))

(explain (car '()) (cadr '(1)) (caddr '(1 2 . 3)) (third '(1 2)) (length '(1 . 2)) (length ring) (memq 3 ring)
         (list-copy ring) (tree-copy ring) (append '(1) 2 '(3)) (list-ref '(a b) 2) (list-ref '(a b) -1)
         (list-head '(a) 2) (sublist '(a b) 2 1) (last '()) (assq 'a '(a)) (assoc 1 5) (member 1 5))

(explain (vector-ref #(a b) 2) (vector-ref #() 0) (vector-ref #(a b) 1.) (vector-ref '(a) 0) (string-ref "ab" 2)
         (substring "abc" 1 4) (string-head "abc" 4) (vector-copy! (vector 1) 0 #(1 2)) (list->string '(1))
         (string-append "a" 'b) (symbol->string "a"))

;; The library's Scheme names the procedure that was called, not the ones that it is made of.
(explain (map '(1) car) (map car 5) (map + '(1) 5) (map + ring ring) (for-each car 5) (filter odd? #(1)) (fold + 0 5)
         (reduce + '(1) 0) (reduce-right + 0 5) (append-map - '(1 2)) (any odd? 5) (find odd? '(2 . 3)) (count odd? 5)
         (take-while odd? 5) (delete 1 '(1) 2) (assoc 1 '(1) =) (sort < '(1)) (sort '(1) 5) (vector-map - '(1))
         (string-map char->integer "a") (string-for-each display 'a) (string-index "a" "a") (make-initialized-vector -1 -)
         (hash-table-ref (make-equal-hash-table) 'key) (hash-table-update! '() 1 -) (make-hash-table <)
         (stream-car '(1 2)) (stream-cdr '()) (stream-ref (stream 1) 1) (stream-head (stream 1) 2) (stream-map - '(1))
         (stream-for-each - '(1)) (force (delay-force 1))
         (call/cc 1) (dynamic-wind list 2 list) (with-exception-handler list 2) (call-with-values 1 list)
         (parameterize ((car 1)) 2) (call-with-output-file 'name list) (with-output-to-string 1))

(explain (error "Bad thing:" 'x "s") (error 'who "what:" 1) (assert #f) (assert #f "reason")
         (with-exception-handler list (lambda () (raise 'oops)))
         (with-exception-handler list (lambda () (error "Oops")))
         (display 1 2) (let ((port (open-input-string ""))) (close-port port) (read-char port))
         (parameterize ((current-output-port 1)) (newline))
         (read (open-input-string "(1")) (open-output-file "no-such-folder/file") (delete-file "no-such-file")
         (make-rectangular +i 2) (bytevector 256) (utf8->string #u8(97 255)) (read-u8)
         (read-char (open-input-bytevector #u8())) (write-u8 1 (open-output-string)))
