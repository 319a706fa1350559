; 6:8 second-price, 8:33
; At -O2 both calls are inlined.
(define (price-of item) (cadr item))
(define (first-price order) (+ 0 (price-of (car order))))
(define (second-price order)
  (+ 0 (price-of (cdr order))))
(define order '((tea 3) (bun 2)))
(display (+ (first-price order) (second-price order)))
