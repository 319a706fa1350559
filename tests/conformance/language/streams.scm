(define (from n) (cons-stream n (from (+ n 1))))
(define naturals (from 0))

(write-line naturals)
(write-line (list (stream-car naturals) (stream-first (stream-rest naturals)) (head (tail (stream-cdr naturals)))))
(write-line naturals)
(write-line (list (stream-ref naturals 20) (stream-head naturals 3) (stream-car (stream-tail naturals 5))))
(write-line (stream-head (stream-filter odd? (stream-map square naturals)) 4))
(write-line (stream-head (stream-append (stream 'a) the-empty-stream (stream 'b) naturals) 4))
(write-line (stream->list (stream-map + naturals (list->stream '(10 20)))))
(write-line (list (stream-length (stream 1 2 3)) (stream-car (stream-last-pair (stream 1 2 3)))))
(for-each (lambda (test) (write-line (map test (list naturals the-empty-stream '(1 2)))))
          (list stream-pair? stream-null? empty-stream?))
(stream-for-each display (stream 1 2 3))
(stream-for-each (lambda (a b) (display (list a b))) (stream 'a 'b) naturals)
(newline)

;; Each element is computed once, and no sooner than it is needed.
(define noisy (stream-map (lambda (n) (display n) n) naturals))
(stream-ref noisy 3)
(stream-ref noisy 5)
(newline)

(define promise (delay (begin (display "once ") 42)))
(write-line (list (promise? promise) (promise? 42) (promise-forced? promise)))
(force promise)
(write-line (list (force promise) (promise-forced? promise)))
(write-line (list (force (make-promise 1)) (promise? (force (delay (delay 1))))))

;; A promise that forces itself keeps the first value to arrive.
(define depth 0)
(define selfish
  (delay (begin (set! depth (+ depth 1))
                (if (< depth 3) (list (force selfish)) 'innermost))))
(write-line (force selfish))

(define (countdown n) (if (= n 0) (delay 'done) (delay-force (countdown (- n 1)))))
(write-line (force (countdown 200)))

(define (counting-aloud n) (cons-stream n (begin (display "*") (counting-aloud (+ n 1)))))
(write-line (stream-head (counting-aloud 0) 3))
