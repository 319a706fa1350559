; Queens that do not attack each other. A placement lists each queen's column, the newest queen first.
(define (safe? column placement)
  (let check ((others placement) (distance 1))
    (or (null? others)
        (and (not (memv (- (car others) column) (list 0 distance (- distance))))
             (check (cdr others) (+ distance 1))))))

(define (placements size rows)
  (if (= rows 0)
      '(())
      (append-map (lambda (placement)
                    (map (lambda (column) (cons column placement))
                         (filter (lambda (column) (safe? column placement)) (iota size 1))))
                  (placements size (- rows 1)))))

(placements 6 6)
