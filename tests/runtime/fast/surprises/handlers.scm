; Errors are raised, declined and raised again, through winds and at many depths. The last one is not caught.
(define winds 0)

(define (fail n)
  (case (remainder n 4)
    ((0) (raise n))
    ((1) (error "number" n))
    ((2) (car n))
    (else (raise 'other))))

(define (under depth thunk)
  (if (= depth 0) (thunk) (+ 1 (under (- depth 1) thunk))))

(define (try n)
  (guard (e ((number? e) e) ((error? e) (if (= n 13) (raise e) 1)))
    (dynamic-wind (lambda () (set! winds (+ winds 1)))
                  (lambda () (under (* 7 n) (lambda () (fail n))))
                  (lambda () (set! winds (* winds 2))))))

(do ((n 0 (+ n 1))) (#f)
  (display (guard (e ((symbol? e) winds)) (try n))))
