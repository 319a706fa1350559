;;; Walks along streams that take constant space at -O0. Each procedure named walk-... goes past `far` elements.

(define (from n)
  (if (= n far) (display "far "))
  (cons-stream n (from (+ n 1))))
(define (interval low high)
  (if (= low far) (display "far "))
  (if (> low high) the-empty-stream (cons-stream low (interval (+ low 1) high))))
(define (far? n) (> n far))
(define (skip s) (if (far? (stream-car s)) (stream-car s) (skip (stream-cdr s))))
(define (finish x) (if (list? x) (for-each finish x)) x)

;; The library.
(define (walk-filter) (stream-car (stream-filter far? (from 0))))
(define (walk-filter-later) (stream-ref (stream-filter even? (from 0)) far))
(define (walk-ref) (stream-ref (from 0) far))
(define (walk-tail) (stream-car (stream-tail (from 0) far)))
(define (walk-last-pair) (stream-car (stream-last-pair (interval 0 far))))
(define (walk-for-each) (stream-for-each - (interval 0 far)))
(define (walk-for-each-of-two) (stream-for-each + (from 1) (interval 0 far)))
(define (walk-map) (skip (stream-map (lambda (n) n) (from 0))))
(define (walk-map-of-two) (skip (stream-map min (from 0) (from 1))))
(define (walk-append) (skip (stream-append (stream 0) (interval 0 10) (from 0))))
(define (walk-apply) (apply stream-ref (list (from 0) far)))
(define (lazy-skip s) (delay-force (if (far? (stream-car s)) (delay (stream-car s)) (lazy-skip (stream-cdr s)))))
(define (walk-delay-force) (force (lazy-skip (from 0))))

;; Section 3.5, as its readers write it.
(define (own-filter keep? s)
  (cond ((stream-null? s) the-empty-stream)
        ((keep? (stream-car s)) (cons-stream (stream-car s) (own-filter keep? (stream-cdr s))))
        (else (own-filter keep? (stream-cdr s)))))
(define (walk-own-filter) (stream-car (own-filter far? (from 0))))
(define (limit s tolerance)
  (let ((this (stream-car s)) (next (stream-car (stream-cdr s))))
    (if (< (- this next) tolerance) next (limit (stream-cdr s) tolerance))))
(define (walk-limit) (limit (stream-map (lambda (n) (/ 1 (+ n 1))) (from 0)) (/ 1 (* far (+ far 2)))))
(define (alternate s t) (cons-stream (stream-car s) (alternate t (stream-cdr s))))
(define (walk-interleaved) (skip (alternate (from 0) (from 0))))

;; Section 4.2: lists whose tails are procedures.
(define (lazy-from n)
  (if (= n far) (display "far "))
  (let ((rest (delay (lazy-from (+ n 1)))))
    (lambda (choose) (choose n rest))))
(define (lazy-ref items n)
  (if (= n 0) (items (lambda (first rest) first)) (lazy-ref (items (lambda (first rest) (force rest))) (- n 1))))
(define (walk-procedures) (lazy-ref (lazy-from 0) far))

;; A dead register, left by a caller, by a callee, as a third argument, or in the flag.
(define (hand-on held) (finish 0) (skip held))
(define (walk-from-a-caller) (hand-on (from 0)))
(define (inspect seen) (finish (stream-car seen)) (if (stream-null? seen) '() seen))
(define (walk-from-a-callee) (skip (inspect (from 0))))
(define (third-skip a b s) (finish a) (skip s))
(define (walk-third-argument) (third-skip 1 2 (from 0)))
(define (tested s) (if s (skip s) 'none))
(define (walk-tested) (tested (from 0)))
(define (walk-open-coded) (skip (cadddr (list 1 2 3 (from 0)))))
(define (walk-let) (let* ((start (from 0)) (rest start)) (skip rest)))

;; A frame that the book's code has let go of before the walk starts.
(define (captured s) (finish (lambda () s)) (finish (skip s)))
(define (walk-operator-looked-up-late) (captured (from 0)))
(define (walk-inside-a-closure) ((let ((s (from 0))) (lambda () (finish (skip s))))))
(define (beyond n) (- n far))
(define (inlines s) (finish (lambda () s)) (beyond (skip s)))
(define (walk-inlined) (inlines (from 0)))

;; A loop that saves `continue` and `label` once.
(define (drain label s) (if (stream-null? s) label (drain label (stream-cdr s))))
(define (walk-hoisted) (drain 'done (interval 0 far)))
