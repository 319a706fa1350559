; Floats: heat that spreads through a plate of vectors, Gaussian elimination, integration and the Mandelbrot set.
(define size 190)

(define (make-grid rows columns fill)
  (let ((grid (make-vector rows)))
    (do ((i 0 (+ i 1))) ((= i rows) grid)
      (vector-set! grid i (make-vector columns))
      (do ((j 0 (+ j 1))) ((= j columns))
        (grid-set! grid i j (fill i j))))))

(define (grid-ref grid i j) (vector-ref (vector-ref grid i) j))
(define (grid-set! grid i j value) (vector-set! (vector-ref grid i) j value))

(define (heat-at-centre width edge steps)
  (let ((plate (make-grid width width (lambda (i j) (if (= i 0) edge 1.)))))
    (do ((step 0 (+ step 1))) ((= step steps))
      (do ((i 1 (+ i 1))) ((= i (- width 1)))
        (do ((j 1 (+ j 1))) ((= j (- width 1)))
          (grid-set! plate i j
                     (/ (+ (grid-ref plate (- i 1) j) (grid-ref plate (+ i 1) j)
                           (grid-ref plate i (- j 1)) (grid-ref plate i (+ j 1)))
                        4)))))
    (grid-ref plate (quotient width 2) (quotient width 2))))

(define (determinant! matrix)
  (let ((n (vector-length matrix)))
    (let eliminate ((k 0) (product 1.))
      (if (= k n)
          product
          (let ((pivot (grid-ref matrix k k)))
            (do ((i (+ k 1) (+ i 1))) ((= i n))
              (let ((factor (/ (grid-ref matrix i k) pivot)))
                (do ((j k (+ j 1))) ((= j n))
                  (grid-set! matrix i j (- (grid-ref matrix i j) (* factor (grid-ref matrix k j)))))))
            (eliminate (+ k 1) (* product pivot)))))))

(define (integrate f from to slices)
  (let ((width (/ (- to from) slices)))
    (let loop ((i 0) (area 0))
      (if (= i slices)
          (* area width)
          (loop (+ i 1) (+ area (f (+ from (* (+ i .5) width)))))))))

(define (escape-time real imaginary)
  (let loop ((x 0.) (y 0.) (count 0))
    (if (or (= count 50) (> (+ (* x x) (* y y)) 4))
        count
        (loop (+ (- (* x x) (* y y)) real) (+ (* 2 x y) imaginary) (+ count 1)))))

(define (one-round n)
  (+ (heat-at-centre 30 (+ 100. n) 30)
     (determinant! (make-grid 40 40 (lambda (i j) (if (= i j) 1.1 (/ 1. (+ i j n 20))))))
     (integrate (lambda (x) (sqrt (abs (- 1 (* x x))))) 0. 1. (+ 10000 n))
     (integrate (lambda (y) (integrate (lambda (x) (escape-time x y)) -2. 1. 40)) -1. 1. 30)))

(display (inexact->exact (round (* 1000 (fold-left + 0 (map one-round (iota size)))))))
