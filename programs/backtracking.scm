;;; Backtracking with call/cc. `choose` returns once for each alternative, so a search is written as if it never failed.

;; What to do at a dead end: go back to the latest choice.
(define fail #f)

(define (choose alternatives)
  (let ((earlier fail))
    (call/cc
     (lambda (return)
       (for-each (lambda (alternative)
                   (call/cc
                    (lambda (next)
                      (set! fail (lambda () (next #f)))
                      (return alternative))))
                 alternatives)
       (earlier)))))

(define (require condition)
  (if (not condition) (fail)))

(define (all-results search)
  (let ((results '()))
    (call/cc
     (lambda (finish)
       (set! fail (lambda () (finish (reverse results))))
       (let ((result (search)))
         (set! results (cons result results))
         (fail))))))

(define (between low high)
  (choose (iota (+ (- high low) 1) low)))

(define (right-triangle)
  (let* ((c (between 1 13))
         (b (between 1 c))
         (a (between 1 b)))
    (require (= (+ (square a) (square b)) (square c)))
    (list a b c)))

;; A board is the column of the queen in each row so far, nearest row first.
(define (safe? column board)
  (every (lambda (other distance) (not (memv (abs (- column other)) (list 0 distance))))
         board
         (iota (length board) 1)))

(define (queens size)
  (let place ((board '()))
    (if (= (length board) size)
        board
        (let ((column (between 1 size)))
          (require (safe? column board))
          (place (cons column board))))))

(write-line (all-results right-triangle))
(write-line (all-results (lambda () (queens 5))))
