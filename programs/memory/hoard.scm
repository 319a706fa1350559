; Conses 100,000 pairs and keeps them all, so a small heap runs out:
;
;   schemec run programs/memory/hoard.scm --memory mark-sweep --heap 5000

(define (hoard n kept)
  (if (= n 0)
      kept
      (hoard (- n 1) (cons n kept))))

(display (length (hoard 100000 '())))
(newline)
