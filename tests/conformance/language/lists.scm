(define letters '(a b c d e))

(write-line (list (list) (cons* 1) (cons* 1 2 '(3)) (make-list 2 'x) (iota 3) (iota 3 1) (iota 3 0 .5) (length letters)))
(write-line (list (append) (append '(1)) (append '() 2) (append '(1) '() '(2) '(3 . 4)) (concatenate '((1) () (2)))))
(write-line (list (reverse letters) (reverse! (list 1 2 3)) (append-reverse '(2 1) '(3)) (zip '(1 2 3) '(a b))))
(write-line (list (list-ref letters 2) (last letters) (last-pair '(1 2 . 3)) (except-last-pair letters)))
(write-line (list (list-head letters 2) (list-tail letters 5) (sublist letters 1 3) (take letters 0) (drop letters 3)))
(write-line (list (take-right letters 2) (drop-right letters 2) (except-last-pair! (list 1 2 3))))

;; What is shared and what is copied
(write-line (eq? letters (cdr (append '(z) letters))))
(define front (list 1 2))
(append! '() front '() (list 3) 4)
(write-line front)
(define original (list (list 1) (cons 2 3)))
(define copies (list (list-copy original) (alist-copy original) (tree-copy original)))
(set-car! (car original) 'changed)
(list-set! original 1 'replaced)
(write-line (cons original copies))
(write-line (list (list-copy '(1 . 2)) (list-copy 1)))

;; Searching
(write-line (list (memq 'c letters) (memq 'z letters) (memv 1.5 '(1 1.5)) (member "b" '("a" "b")) (member 2 '(1 2.))))
(write-line (list (member 2 '(1 2.) =) (member 1 '(1 2) <) (memv 1 '(#t 1.))))
(define entries '((a . 1) (2 . b) ("c" . 3) ((d) . 4)))
(write-line (list (assq 'a entries) (assv 2 entries) (assoc "c" entries) (assoc '(d) entries) (assq 'z entries)))
(write-line (assoc 2. '((1 . one) (2 . two)) =))
(write-line (list (del-assq 'a entries) (del-assv 2 entries) (del-assoc '(d) entries)))
(write-line (list (delq 'a '(a b a)) (delv 1 '(1 1.)) (delete "a" '("a" "b")) (delete 2 '(1 2 3) <) (delete! 1 (list 1 2))))
(write-line (list (delete-duplicates '(a b a "c" "c" b)) (delete-duplicates '(1 2 1.) =)))

(write-line (list (lset-adjoin eq? '(a) 'b 'a) (lset-union eq? '(a b) '(c a d))))
(write-line (list (lset-intersection eq? letters '(e z a)) (lset-difference eq? letters '(a) '(c))))
