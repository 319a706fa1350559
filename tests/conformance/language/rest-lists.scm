;; A rest list is fresh: changing it changes neither the caller's list nor a later call's.
(define (spoil . items)
  (set-car! items 'spoilt)
  (set-cdr! items '())
  items)

(define (call) (spoil 1 2))
(write-line (list (call) (eq? (call) (call))))

(define numbers (list 1 2 3))
(write-line (apply spoil numbers))
(set-car! (apply list numbers) 'spoilt)
(write-line numbers)
(write-line (map spoil numbers numbers))

(define (template middle end) `(first ,@middle . ,end))
(write-line (list (template numbers 'end) (template '() numbers)))
(set-car! (cdr (template numbers 'end)) 'spoilt)
(write-line numbers)
