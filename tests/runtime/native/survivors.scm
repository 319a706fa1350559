;;; Each part keeps something across collections in a way that needs the collector's care.

(define (count-up n) (if (= n 0) '() (cons n (count-up (- n 1)))))
(define (sum items) (fold-left + 0 items))
(define (show value) (write value) (newline))

;; Old objects come to point to young ones: a pair, a large vector and a frame.
(define old-pair (list 0))
(define large (make-vector 40000 '()))
(define remember (let ((items '())) (lambda (item) (set! items (cons item items)) items)))
(do ((i 0 (+ i 1))) ((= i 200))
  (set-car! old-pair (count-up 5))
  (vector-set! large (* i 200) (list i 1e100))
  (remember i))
(show (list old-pair (vector-ref large 39800) (sum (remember 0))))

;; Keys that are compared by identity are still found after they have moved.
(define table (make-strong-eqv-hash-table))
(define keys (map list (count-up 100)))
(for-each (lambda (key) (hash-table-set! table key (car key))) keys)
(show (sum (map (lambda (key) (hash-table-ref/default table key 0)) keys)))

;; A continuation from deep in a recursion is entered three times.
(define (descend n save!)
  (if (= n 0) (call/cc (lambda (k) (save! k) '())) (cons (list n) (descend (- n 1) save!))))
(let ((again #f) (times 0))
  (let ((result (descend 600 (lambda (k) (set! again k)))))
    (set! times (+ times 1))
    (show (sum (map car result)))
    (if (< times 3) (again (list (list times))))))

;; Parameters, winds, promises and error objects.
(define depth (make-parameter 0 list))
(define (naturals n) (cons-stream n (naturals (+ n 1))))
(show (parameterize ((depth 1))
        (guard (error (#t (list (depth) (condition/report-string error) (error-object-irritants error))))
          (dynamic-wind (lambda () (count-up 10))
                        (lambda () (error "Deep:" (stream-head (naturals 1) 3)))
                        (lambda () (count-up 10))))))

;; A frame gains a variable that hides one which has been looked up already.
(define x 'global)
(define (gains?) (if (pair? keys) (define x (list 'local))) (count-up 10) x)
(show (list x (gains?)))
