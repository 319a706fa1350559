; Balanced trees: a persistent AVL tree made of lists, with insertion, deletion, look-up and a fold.
(define size 130000)

(define empty-tree '())
(define (entry tree) (car tree))
(define (left-branch tree) (cadr tree))
(define (right-branch tree) (caddr tree))
(define (height tree) (if (null? tree) 0 (cadddr tree)))

(define (make-tree entry left right)
  (list entry left right (+ 1 (max (height left) (height right)))))

(define (tilt tree)
  (- (height (left-branch tree)) (height (right-branch tree))))

(define (rotate-left tree)
  (let ((right (right-branch tree)))
    (make-tree (entry right)
               (make-tree (entry tree) (left-branch tree) (left-branch right))
               (right-branch right))))

(define (rotate-right tree)
  (let ((left (left-branch tree)))
    (make-tree (entry left)
               (left-branch left)
               (make-tree (entry tree) (right-branch left) (right-branch tree)))))

(define (balance key left right)
  (let ((difference (- (height left) (height right))))
    (cond ((> difference 1)
           (rotate-right (make-tree key (if (< (tilt left) 0) (rotate-left left) left) right)))
          ((< difference -1)
           (rotate-left (make-tree key left (if (> (tilt right) 0) (rotate-right right) right))))
          (else (make-tree key left right)))))

(define (insert key tree)
  (cond ((null? tree) (make-tree key empty-tree empty-tree))
        ((< key (entry tree)) (balance (entry tree) (insert key (left-branch tree)) (right-branch tree)))
        ((> key (entry tree)) (balance (entry tree) (left-branch tree) (insert key (right-branch tree))))
        (else tree)))

(define (smallest tree)
  (if (null? (left-branch tree))
      (entry tree)
      (smallest (left-branch tree))))

(define (without key tree)
  (cond ((null? tree) tree)
        ((< key (entry tree)) (balance (entry tree) (without key (left-branch tree)) (right-branch tree)))
        ((> key (entry tree)) (balance (entry tree) (left-branch tree) (without key (right-branch tree))))
        ((null? (right-branch tree)) (left-branch tree))
        (else (let ((next (smallest (right-branch tree))))
                (balance next (left-branch tree) (without next (right-branch tree)))))))

(define (contains? key tree)
  (cond ((null? tree) #f)
        ((= key (entry tree)) #t)
        ((< key (entry tree)) (contains? key (left-branch tree)))
        (else (contains? key (right-branch tree)))))

(define (fold-tree combine initial tree)
  (if (null? tree)
      initial
      (fold-tree combine
                 (combine (entry tree) (fold-tree combine initial (left-branch tree)))
                 (right-branch tree))))

(define (random-keys count seed)
  (let loop ((count count) (seed seed) (keys '()))
    (if (= count 0)
        keys
        (loop (- count 1) (modulo (* seed 48271) 2147483647) (cons (modulo seed (* 2 size)) keys)))))

(define full (fold-left (lambda (tree key) (insert key tree)) empty-tree (random-keys size 1)))
(define thinned (fold-left (lambda (tree key) (without key tree)) full (random-keys size 2)))

(display (list (height full)
               (length (filter (lambda (key) (contains? key thinned)) (random-keys size 3)))
               (fold-tree + 0 thinned)))
