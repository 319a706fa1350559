(define (tree depth label)
  (if (= depth 0)
      label
      (cons (tree (- depth 1) (* 2 label)) (tree (- depth 1) (+ (* 2 label) 1)))))

(define (visit depth . accessors)
  (write-line (map (lambda (access) (access (tree depth 1))) accessors)))

(visit 1 car cdr)
(visit 2 caar cadr cdar cddr)
(visit 3 caaar caadr cadar caddr cdaar cdadr cddar cdddr)
(visit 4 caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr)
(write-line (map (lambda (access) (access (iota 10 1)))
                 (list first second third fourth fifth sixth seventh eighth ninth tenth)))

(define pair (cons 1 2))
(set-car! pair 'a)
(set-cdr! pair '(b))
(write-line pair)
(for-each (lambda (test) (write-line (map test '(() (1) (1 . 2) #(1) a)))) (list pair? null? list?))
