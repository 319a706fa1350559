;;; Exercise 5.38: open-coded primitives, with two new registers, arg1 and arg2.
;;;
;;; As in the exercise, the four names are reserved words: code that binds one of them is compiled wrongly.

(load "ch5-compiler.scm")

(define all-regs '(env proc val argl continue arg1 arg2))

;; Part a. The code puts two operands in arg1 and arg2, and then runs `operation`, which needs both.
(define (spread-arguments operands operation)
  (let* ((code1 (compile (car operands) 'arg1 'next))
         (code2 (compile (cadr operands) 'arg2 'next)))
    (preserving '(env) code1 (preserving '(arg1) code2 operation))))

;; Part b.
(define (compile-open-coded exp target linkage)
  (end-with-linkage linkage
   (spread-arguments (operands exp)
    (make-instruction-sequence '(arg1 arg2) (list target)
     `((assign ,target (op ,(operator exp)) (reg arg1) (reg arg2)))))))

;; Part d. Any number of operands becomes a nest of calls with two each: (+ a b c) is (+ (+ a b) c).
(define (with-two-operands name identity args)
  (if (< (length args) 2)
      (with-two-operands name identity (cons identity args))
      (fold-left (lambda (left right) (list name left right)) (car args) (cdr args))))

(define compile-without-open-coding compile)

(define (compile exp target linkage)
  (cond ((tagged-list? exp '+) (compile-open-coded (with-two-operands '+ 0 (operands exp)) target linkage))
        ((tagged-list? exp '*) (compile-open-coded (with-two-operands '* 1 (operands exp)) target linkage))
        ((and (or (tagged-list? exp '-) (tagged-list? exp '=)) (= (length (operands exp)) 2))
         (compile-open-coded exp target linkage))
        (else (compile-without-open-coding exp target linkage))))

;; Part c.
(compile-and-run '(define (factorial n) (if (= n 1) 1 (* (factorial (- n 1)) n))))
(factorial 5)
