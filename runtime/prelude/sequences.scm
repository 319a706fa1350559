;;; The procedures on vectors and strings that call other procedures. They work on the elements as lists.

(define (%vectors->lists caller procedure vectors)
  (%check-procedure caller 1 procedure)
  (apply %check-vector caller 2 vectors)
  (map vector->list vectors))

(define (vector-map procedure vector . others)
  (list->vector (apply map procedure (%vectors->lists 'vector-map procedure (cons vector others)))))

(define (vector-for-each procedure vector . others)
  (%check-procedure 'vector-for-each 1 procedure)
  (apply %check-vector 'vector-for-each 2 vector others)
  ;; The procedure may change elements that it has yet to see, so they are fetched one at a time.
  (let ((end (apply min (vector-length vector) (map vector-length others))))
    (do ((index 0 (+ index 1)))
        ((= index end))
      (if (null? others)
          (procedure (vector-ref vector index))
          (apply procedure (map (lambda (vector) (vector-ref vector index)) (cons vector others)))))))

(define (vector-count keep? vector . others)
  (apply count keep? (%vectors->lists 'vector-count keep? (cons vector others))))

(define (make-initialized-vector length procedure)
  (%check-length 'make-initialized-vector length)
  (%check-procedure 'make-initialized-vector 2 procedure)
  (list->vector (map procedure (iota length))))

(define (%strings->lists caller procedure strings)
  (%check-procedure caller 1 procedure)
  (apply %check-string caller 2 strings)
  (map string->list strings))

(define (string-map procedure string . others)
  (%mapped->string (apply map procedure (%strings->lists 'string-map procedure (cons string others)))))

(define (string-for-each procedure string . others)
  (apply for-each procedure (%strings->lists 'string-for-each procedure (cons string others))))

(define (%character-test caller string wanted)
  (%check-string caller 1 string)
  (cond ((char? wanted) (lambda (character) (eqv? character wanted)))
        ((procedure? wanted) wanted)
        (else (%wrong-type caller 2 "a character or a procedure" wanted))))

(define (string-index string wanted)
  (let ((wanted? (%character-test 'string-index string wanted)))
    (list-index wanted? (string->list string))))

(define string-find-next-char string-index)

(define (string-rindex string wanted)
  (let* ((wanted? (%character-test 'string-rindex string wanted))
         (from-end (list-index wanted? (reverse (string->list string)))))
    (and from-end (- (string-length string) from-end 1))))
