; Records: a simulation of queues at a bank, whose events wait in a leftist heap.
(define size 1300000)

(define-record-type heap
  (make-heap rank event left right)
  heap?
  (rank heap-rank)
  (event heap-event)
  (left heap-left)
  (right heap-right))

(define-record-type arrival
  (make-arrival time customer)
  arrival?
  (time arrival-time)
  (customer arrival-customer))

(define-record-type departure
  (make-departure time teller)
  departure?
  (time departure-time)
  (teller departure-teller))

(define-record-type customer
  (make-customer errand visits)
  customer?
  (errand customer-errand)
  (visits customer-visits set-customer-visits!))

(define-record-type teller
  (make-teller free-at waiting served)
  teller?
  (free-at teller-free-at set-teller-free-at!)
  (waiting teller-waiting set-teller-waiting!)
  (served teller-served set-teller-served!))

(define (event-time event)
  (if (arrival? event) (arrival-time event) (departure-time event)))

(define (rank heap) (if (heap? heap) (heap-rank heap) 0))

(define (join event one other)
  (if (< (rank one) (rank other))
      (make-heap (+ (rank one) 1) event other one)
      (make-heap (+ (rank other) 1) event one other)))

(define (meld one other)
  (cond ((not one) other)
        ((not other) one)
        ((<= (event-time (heap-event one)) (event-time (heap-event other)))
         (join (heap-event one) (heap-left one) (meld (heap-right one) other)))
        (else
         (join (heap-event other) (heap-left other) (meld one (heap-right other))))))

(define agenda #f)

(define (schedule! event)
  (set! agenda (meld agenda (make-heap 1 event #f #f))))

(define (next-event!)
  (let ((event (heap-event agenda)))
    (set! agenda (meld (heap-left agenda) (heap-right agenda)))
    event))

(define seed 1)

(define (random-below limit)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed limit))

(define tellers (map (lambda (i) (make-teller 0 0 0)) (iota 6)))

(define (least-busy tellers)
  (fold-left (lambda (best teller) (if (< (teller-waiting teller) (teller-waiting best)) teller best))
             (car tellers)
             (cdr tellers)))

(define (arrive! time customer)
  (let* ((teller (least-busy tellers))
         (done (+ (max time (teller-free-at teller)) (customer-errand customer))))
    (set-customer-visits! customer (+ (customer-visits customer) 1))
    (set-teller-waiting! teller (+ (teller-waiting teller) 1))
    (set-teller-free-at! teller done)
    (schedule! (make-departure done teller))
    (schedule! (make-arrival (+ done (random-below 2000)) customer))))

(define (depart! teller)
  (set-teller-waiting! teller (- (teller-waiting teller) 1))
  (set-teller-served! teller (+ (teller-served teller) 1)))

(define (simulate events)
  (do ((i 0 (+ i 1))) ((= i 500))
    (schedule! (make-arrival i (make-customer (+ 1 (random-below 20)) 0))))
  (do ((i 0 (+ i 1))) ((= i events))
    (let ((event (next-event!)))
      (cond ((arrival? event) (arrive! (arrival-time event) (arrival-customer event)))
            ((departure? event) (depart! (departure-teller event)))))))

(simulate size)
(display (map teller-served tellers))
