; A pair or a frame that the translation has put off making is still one object when an error brings it out.
(define kept #f)
(define (work i)
  (let* ((p (cons i i)) (both (list p p)) (count (lambda () (set! i (+ i 1)) i)))
    (count)
    (set! kept (lambda () (list (eq? (car both) (cadr both)) (count) i)))
    (/ (car p) (- 50 (count)))))
(do ((i 0 (+ i 1))) ((= i 60))
  (guard (e (#t (write (kept)))) (work i)))
