; A jump runs after thunks from the inside out, and then before thunks from the outside in. A wind that both ends
; of the jump share is not run.
(define (wind name thunk)
  (dynamic-wind (lambda () (display " +") (display name))
                thunk
                (lambda () (display " -") (display name))))
(define inside #f)
(wind 'shared
      (lambda ()
        (if (wind 'a (lambda () (wind 'b (lambda () (call/cc (lambda (k) (set! inside k) #t))))))
            (wind 'c (lambda () (wind 'd (lambda () (inside #f))))))))
