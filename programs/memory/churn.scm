; Conses 100,000 pairs and keeps none, so a small heap is enough:
;
;   schemec run programs/memory/churn.scm --memory stop-and-copy --heap 5000 --stats

(define (churn n latest)
  (if (= n 0)
      latest
      (churn (- n 1) (cons n n))))

(display (churn 100000 '()))
(newline)
