;;; Timing a computation, as MIT Scheme does. The collector's share of the time is always given as 0.

;; The receiver is given the processor time, the collector's time and the real time, in whole milliseconds.
(define (with-timings thunk receiver)
  (%check-procedure 'with-timings 1 thunk receiver)
  (let* ((run-start (system-clock))
         (real-start (real-time))
         (result (thunk)))
    (receiver (round->exact (* 1000 (- (system-clock) run-start))) 0 (round->exact (- (real-time) real-start)))
    result))

(define (show-time thunk)
  (%check-procedure 'show-time 1 thunk)
  (with-timings thunk
                (lambda (run collecting real)
                  (fresh-line)
                  (format #t ";process time: ~a (~a RUN + ~a GC); real time: ~a" run run collecting real))))

;; The procedure is given another, which calls a receiver with the times in seconds of the start and of that moment.
(define (measure-interval processor-time? procedure)
  (%check-procedure 'measure-interval 2 procedure)
  (let* ((clock (if processor-time? system-clock current-second))
         (start (clock)))
    (procedure (lambda (receiver) (receiver start (clock))))))

;; This is with-timings, with its arguments the other way round.
(define (measure-timings receiver thunk)
  (%check-procedure 'measure-timings 1 receiver thunk)
  (with-timings thunk receiver))

(define (internal-time/ticks->seconds ticks)
  (/ ticks 1000.))

(define (internal-time/seconds->ticks seconds)
  (round->exact (* seconds 1000)))
