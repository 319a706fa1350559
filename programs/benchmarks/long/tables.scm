; Hash tables, whose keys are integers, lists, strings, symbols, and objects that are told apart by identity.
(define size 140)

(define (memoize f)
  (let ((table (make-strong-eqv-hash-table)))
    (lambda (n)
      (or (hash-table-ref/default table n #f)
          (let ((result (f n)))
            (hash-table-set! table n result)
            result)))))

(define (longest-collatz limit)
  (define steps
    (memoize (lambda (n)
               (cond ((= n 1) 0)
                     ((even? n) (+ 1 (steps (quotient n 2))))
                     (else (+ 1 (steps (+ (* 3 n) 1))))))))
  (fold-left max 0 (map steps (iota limit 1))))

;; One generation of the game of Life. A cell is a list of its two coordinates.
(define (next-generation cells)
  (let ((scores (make-equal-hash-table)))
    (define (score! cell points)
      (hash-table-update!/default scores cell (lambda (score) (+ score points)) 0))
    (for-each (lambda (cell)
                (score! cell 1)
                (for-each (lambda (offset) (score! (map + cell offset) 2))
                          '((-1 -1) (-1 0) (-1 1) (0 -1) (0 1) (1 -1) (1 0) (1 1))))
              cells)
    (filter (lambda (cell) (<= 5 (hash-table-ref/default scores cell 0) 7))
            (hash-table-keys scores))))

(define (population-after generations cells)
  (if (= generations 0)
      (length cells)
      (population-after (- generations 1) (next-generation cells))))

(define (count-distinct keys table)
  (for-each (lambda (key) (hash-table-update!/default table key (lambda (count) (+ count 1)) 0)) keys)
  (for-each (lambda (key) (if (odd? (hash-table-ref/default table key 0)) (hash-table-delete! table key))) keys)
  (hash-table-count table))

(define words (map (lambda (n) (string-append "word-" (number->string (remainder (* n n) 3001)))) (iota 4000)))
(define names (map string->symbol words))

(define (one-round n)
  (let ((objects (map list (iota 2000))))
    (+ (longest-collatz (+ 3000 n))
       (population-after 40 '((1 0) (2 0) (0 1) (1 1) (1 2)))
       (count-distinct words (make-string-hash-table))
       (count-distinct names (make-strong-eqv-hash-table))
       (count-distinct (append objects (list-tail objects (remainder n 1000))) (make-strong-eqv-hash-table)))))

(display (apply + (map one-round (iota size))))
