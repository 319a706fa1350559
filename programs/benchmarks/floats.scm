; Floats: how many points of a grid lie in the Mandelbrot set.
(define (inside? cx cy)
  (define (iterate x y count)
    (cond ((= count 0) #t)
          ((> (+ (* x x) (* y y)) 4.) #f)
          (else (iterate (+ (- (* x x) (* y y)) cx) (+ (* 2. x y) cy) (- count 1)))))
  (iterate 0. 0. 100))

(define (count-row x y found)
  (if (> x 1.)
      found
      (count-row (+ x .03125) y (if (inside? x y) (+ found 1) found))))

(define (count-rows y found)
  (if (> y 1.)
      found
      (count-rows (+ y .03125) (count-row -2. y found))))

(display (count-rows -1. 0))
