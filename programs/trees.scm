; Sorting with a binary search tree, made of lists of the form (key smaller larger).
(define (insert key tree)
  (if (null? tree)
      (list key '() '())
      (let ((here (car tree)) (smaller (cadr tree)) (larger (caddr tree)))
        (if (string<? key here)
            (list here (insert key smaller) larger)
            (list here smaller (insert key larger))))))

(define (keys tree later)
  (if (null? tree)
      later
      (keys (cadr tree) (cons (car tree) (keys (caddr tree) later)))))

(keys (fold insert '() '("val" "env" "proc" "argl" "continue" "exp" "unev")) '())
