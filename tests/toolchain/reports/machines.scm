; Two machines in a program that starts only the second. The first has an awkward name, and needs an input.

(define (drop-one k) (- k 1))

(define |</script>&total|
  (make-machine '(n sum) (list (list 'drop-one drop-one) (list '+ +) (list '= =))
    '((assign sum (const 0))
     again
      (test (op =) (reg n) (const 0))
      (branch (label out))
      (assign sum (op +) (reg sum) (reg n))
      (assign n (op drop-one) (reg n))
      (goto (label again))
     out)))

(define (make-scaler factor)
  (make-machine '(x) `((* ,*)) `((assign x (op *) (reg x) (const ,factor)))))

(define tripler (make-scaler 3))
(set-register-contents! tripler 'x 14)
(start tripler)
