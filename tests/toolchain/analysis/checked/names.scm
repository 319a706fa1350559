(load "loaded/shapes")
(display later) ; unbound-variable
(define later 1)
(define (area radius)
  (* pi radious radius)) ; unbound-variable
(define (uses-what-follows) (follows later))
(define (follows x) (unless-zero x (perimeter x)))
(set! never-defined 1) ; unbound-variable
(define-record-type point (make-point x y) point? (x point-x) (y point-y))
(point-x (make-point 1 2))
