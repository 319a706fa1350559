;;; The less common procedures of SRFI 1, the list library. The others are primitives, or in lists.scm and mit.scm.

;; A name that ends in ! may reuse the pairs of its argument, but it does not have to.
(define alist-delete! alist-delete)
(define append-reverse! append-reverse)
(define break! break)
(define concatenate! concatenate)
(define delete-duplicates! delete-duplicates)
(define drop-right! drop-right)
(define lset-diff+intersection! lset-diff+intersection)
(define lset-difference! lset-difference)
(define lset-intersection! lset-intersection)
(define lset-union! lset-union)
(define lset-xor! lset-xor)
(define map! map)
(define partition! partition)
(define span! span)
(define split-at! split-at)
(define take! take)
(define take-while! take-while)

;;; Pairs, and the three kinds of list: proper, dotted and circular

(define (xcons rest first) (cons first rest))
(define (car+cdr pair) (values (car pair) (cdr pair)))
(define (not-pair? object) (not (pair? object)))

(define (null-list? items)
  (cond ((pair? items) #f)
        ((null? items) #t)
        (else (%wrong-type 'null-list? 1 "a list" items))))

;; One pointer moves twice as fast as the other, so they meet only if the list has a cycle.
(define (circular-list? object)
  (let race ((slow object) (fast object))
    (and (pair? fast)
         (pair? (cdr fast))
         (or (eq? (cdr slow) (cddr fast))
             (race (cdr slow) (cddr fast))))))

(define (dotted-list? object)
  (not (or (list? object) (circular-list? object))))

(define (length+ items)
  (and (not (circular-list? items)) (length items)))

(define (list= same? . lists)
  (%check-procedure 'list= 1 same?)
  (apply %check-list 'list= 2 lists)
  (or (null? lists)
      (every (lambda (one other) (and (= (length one) (length other)) (every same? one other) #t))
             lists
             (cdr lists))))

;;; Folds over the pairs of lists, rather than over their elements

;; The cdrs are taken before `combine` is called, so it may change them.
(define (pair-fold combine initial items . more)
  (%check-procedure 'pair-fold 1 combine)
  (let loop ((lists (cons items more)) (result initial))
    (if (any null-list? lists)
        result
        (let ((rests (map cdr lists)))
          (loop rests (apply combine (append lists (list result))))))))

(define (pair-fold-right combine initial items . more)
  (%check-procedure 'pair-fold-right 1 combine)
  (let recur ((lists (cons items more)))
    (if (any null-list? lists)
        initial
        (apply combine (append lists (list (recur (map cdr lists))))))))

(define (pair-for-each procedure items . more)
  (%check-procedure 'pair-for-each 1 procedure)
  (apply pair-fold (lambda arguments (apply procedure (except-last-pair arguments)) unspecific) unspecific items more))

(define (unfold-right stop? element next seed #!optional ending)
  (%check-procedure 'unfold-right 1 stop? element next)
  (append-reverse (unfold stop? element next seed) (%or-default ending '())))

;;; The inverses of zip

(define (unzip1 rows) (%columns rows 1))
(define (unzip2 rows) (%columns rows 2))
(define (unzip3 rows) (%columns rows 3))
(define (unzip4 rows) (%columns rows 4))
(define (unzip5 rows) (%columns rows 5))

(define (%columns rows count)
  (apply values (list-tabulate count (lambda (index) (map (lambda (row) (list-ref row index)) rows)))))

;;; Lists as sets

(define (lset-xor same? . sets)
  (%check-procedure 'lset-xor 1 same?)
  (reduce (lambda (one other) (append (lset-difference same? other one) (lset-difference same? one other))) '() sets))

(define (lset-diff+intersection same? items . sets)
  (%check-procedure 'lset-diff+intersection 1 same?)
  (partition (lambda (item) (not (any (lambda (set) (member item set same?)) sets))) items))
