;;; A simulator for digital circuits. Gates put their changes on an agenda, and a four-bit adder settles as it runs.

;;; A queue is a pair that points at both ends of a list.

(define (make-queue) (cons '() '()))
(define (queue-empty? queue) (null? (car queue)))

(define (enqueue! queue item)
  (let ((end (list item)))
    (if (queue-empty? queue)
        (set-car! queue end)
        (set-cdr! (cdr queue) end))
    (set-cdr! queue end)))

(define (dequeue! queue)
  (let ((item (caar queue)))
    (set-car! queue (cdar queue))
    item))

;;; The agenda is a list of (time . queue of actions), soonest first.

(define now 0)
(define agenda '())

(define (schedule! wait action)
  (let ((time (+ now wait)))
    (if (not (assv time agenda))
        (set! agenda (sort (cons (cons time (make-queue)) agenda)
                           (lambda (a b) (< (car a) (car b))))))
    (enqueue! (cdr (assv time agenda)) action)))

(define (settle!)
  (unless (null? agenda)
    (set! now (caar agenda))
    (if (queue-empty? (cdar agenda))
        (set! agenda (cdr agenda))
        ((dequeue! (cdar agenda))))
    (settle!)))

;;; Wires and gates

(define-record-type wire
  (make-wire level listeners)
  wire?
  (level level set-level!)
  (listeners listeners set-listeners!))

(define (new-wire) (make-wire 0 '()))

(define (drive! wire new-level)
  (unless (= new-level (level wire))
    (set-level! wire new-level)
    (for-each (lambda (listener) (listener)) (listeners wire))))

;; A gate is a procedure from two input wires to a new output wire.
(define (gate logic wait)
  (lambda (a b)
    (define output (new-wire))
    (define (react)
      (let ((result (logic (level a) (level b))))
        (schedule! wait (lambda () (drive! output result)))))
    (for-each (lambda (input) (set-listeners! input (cons react (listeners input)))) (list a b))
    output))

(define and-gate (gate min 3))
(define or-gate (gate max 5))
(define xor-gate (gate (lambda (a b) (abs (- a b))) 8))

;; A bus is a list of wires, least significant first. The sum is one wire longer than the inputs.
(define (adder as bs carry)
  (if (null? as)
      (list carry)
      (let* ((half (xor-gate (car as) (car bs)))
             (sum (xor-gate half carry))
             (generated (and-gate (car as) (car bs)))
             (passed-on (and-gate half carry)))
        (cons sum (adder (cdr as) (cdr bs) (or-gate generated passed-on))))))

(define (drive-bus! bus number)
  (unless (null? bus)
    (drive! (car bus) (remainder number 2))
    (drive-bus! (cdr bus) (quotient number 2))))

(define (bus-value bus)
  (fold-right (lambda (wire higher) (+ (level wire) (* 2 higher))) 0 bus))

(define left (list-tabulate 4 (lambda (bit) (new-wire))))
(define right (list-tabulate 4 (lambda (bit) (new-wire))))
(define total (adder left right (new-wire)))

(define (add a b)
  (let ((start now))
    (drive-bus! left a)
    (drive-bus! right b)
    (settle!)
    (for-each display (list a " + " b " = " (bus-value total) ", quiet after " (- now start) " ticks"))
    (newline)))

(add 2 4)
(add 15 0)
(add 15 1)
(add 9 13)
