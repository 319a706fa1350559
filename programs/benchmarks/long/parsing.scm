; Parser combinators in continuation-passing style, which parse arithmetic expressions.
(define size 2400)

;; A parser takes a list of characters, and calls (succeed value rest) or (fail).
(define (return value)
  (lambda (input succeed fail) (succeed value input)))

(define (bind parser make-next)
  (lambda (input succeed fail)
    (parser input
            (lambda (value rest) ((make-next value) rest succeed fail))
            fail)))

(define (either one other)
  (lambda (input succeed fail)
    (one input succeed (lambda () (other input succeed fail)))))

(define (choice parser . others)
  (if (null? others)
      parser
      (either parser (apply choice others))))

(define (satisfying good?)
  (lambda (input succeed fail)
    (if (and (pair? input) (good? (car input)))
        (succeed (car input) (cdr input))
        (fail))))

(define (transform f parser) (bind parser (lambda (value) (return (f value)))))
(define (many parser) (either (at-least-one parser) (return '())))

(define (at-least-one parser)
  (bind parser (lambda (head) (transform (lambda (tail) (cons head tail)) (many parser)))))

(define spaces (many (satisfying char-whitespace?)))
(define (token parser) (bind parser (lambda (value) (transform (lambda (ignored) value) spaces))))
(define (punctuation char) (token (satisfying (lambda (next) (char=? next char)))))

(define (digits->number digits)
  (fold-left (lambda (total digit) (+ (* total 10) (- (char->integer digit) (char->integer #\0)))) 0 digits))

(define (chain operand operator)
  (define (more left)
    (either (bind operator (lambda (sign) (bind operand (lambda (right) (more (list sign left right))))))
            (return left)))
  (bind operand more))

(define (expression input succeed fail) (terms input succeed fail))

(define factor
  (choice (token (transform digits->number (at-least-one (satisfying char-numeric?))))
          (token (transform length (at-least-one (satisfying char-alphabetic?))))
          (bind (punctuation #\()
                (lambda (open)
                  (bind expression (lambda (inner) (transform (lambda (close) inner) (punctuation #\)))))))))

(define term (chain factor (punctuation #\*)))
(define terms (chain term (choice (punctuation #\+) (punctuation #\-))))

(define (parse characters)
  (expression characters
              (lambda (tree rest) (if (null? rest) tree (error "Unexpected text:" (list->string rest))))
              (lambda () (error "This is not an expression."))))

(define (value-of tree)
  (if (number? tree)
      tree
      (let ((left (value-of (cadr tree)))
            (right (value-of (caddr tree))))
        (modulo (case (car tree)
                  ((#\+) (+ left right))
                  ((#\-) (- left right))
                  (else (* left right)))
                1000003))))

(define (sample depth n)
  (cond ((> depth 0)
         (string-append "(" (sample (- depth 1) (+ n 1))
                        (list-ref '(" + " " * " " - ") (remainder n 3))
                        (sample (- depth 1) (* n 2)) ")"))
        ((= (remainder n 5) 0) "width")
        (else (number->string n))))

(define texts (map (lambda (n) (string->list (sample 7 n))) '(1 2 3 4 5)))

(define (run rounds total)
  (if (= rounds 0)
      total
      (run (- rounds 1) (fold-left + total (map (lambda (text) (value-of (parse text))) texts)))))

(display (run size 0))
