;;; EC-Eval input:
(define (f n)
  (* n n))
(total-pushes = 3 maximum-depth = 3)
;;; EC-Eval value:
ok

;;; M-Eval input:
f

;;; M-Eval value:
(compound-procedure (n)
                    ((* n n))
                    <procedure-env>)

;;; L-Eval input:
(display (f 4))
16
;;; L-Eval value:
(a b)

(display "!")
;;; EC-Eval input:
