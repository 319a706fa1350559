; call/cc: escapes from loops, generators that walk trees, and a search that backtracks.
(define size 3900)

(define (first-such good? items)
  (call-with-current-continuation
    (lambda (return)
      (for-each (lambda (item) (if (good? item) (return item))) items)
      #f)))

(define (product-of numbers)
  (call/cc
    (lambda (break)
      (let multiply ((numbers numbers))
        (cond ((null? numbers) 1)
              ((= (car numbers) 0) (break 0))
              (else (* (car numbers) (multiply (cdr numbers)))))))))

(define (escapes count)
  (let ((numbers '(3 1 4 1 5 9 2 6 0 5)))
    (do ((i 0 (+ i 1))
         (total 0 (+ total
                     (first-such (lambda (n) (> n (remainder i 9))) numbers)
                     (product-of (list-tail numbers (remainder i 10))))))
        ((= i count) total))))

;; A procedure that gives the next leaf each time that it is called, and then the symbol done.
(define (make-leaf-generator tree)
  (define return #f)
  (define (walk tree)
    (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
          ((not (null? tree))
           (call/cc (lambda (here)
                      (set! resume here)
                      (return tree))))))
  (define (resume ignored)
    (walk tree)
    (return 'done))
  (lambda ()
    (call/cc (lambda (caller)
               (set! return caller)
               (resume #f)))))

(define (count-equal-leaves one other)
  (let ((next-of-one (make-leaf-generator one))
        (next-of-other (make-leaf-generator other)))
    (let loop ((count 0))
      (let* ((a (next-of-one))
             (b (next-of-other)))
        (cond ((or (eq? a 'done) (eq? b 'done)) count)
              ((= a b) (loop (+ count 1)))
              (else (loop count)))))))

(define (grow depth n)
  (if (= depth 0)
      (remainder n 3)
      (list (grow (- depth 1) (+ n 1)) (grow (- depth 1) (* n 2)))))

(define choice-points '())

(define (backtrack)
  (let ((latest (car choice-points)))
    (set! choice-points (cdr choice-points))
    (latest #f)))

(define (choose low high)
  (cond ((> low high) (backtrack))
        ((call/cc (lambda (retry)
                    (set! choice-points (cons retry choice-points))
                    #t))
         low)
        (else (choose (+ low 1) high))))

(define (count-right-triangles limit)
  (let ((count 0))
    (if (= (choose 0 1) 0)
        (let* ((a (choose 1 limit))
               (b (choose a limit))
               (c (choose b limit)))
          (if (= (+ (* a a) (* b b)) (* c c))
              (set! count (+ count 1)))
          (backtrack)))
    (set! choice-points '())
    count))

(define (run rounds total)
  (if (= rounds 0)
      total
      (let* ((found (escapes 600))
             (leaves (count-equal-leaves (grow 8 rounds) (grow 8 1)))
             (triangles (count-right-triangles 15)))
        (run (- rounds 1) (+ total found leaves triangles)))))

(display (run size 0))
