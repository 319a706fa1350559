;;; Arguments for every operation, one on each line, as the expressions that operation_cases.py explains.
;;; Files are opened and deleted by these names, so no string here may lead out of the working directory.

;;; Numbers
0
1
2
3
5
-1
-7
16
255
955
1152921504606846975
1152921504606846976
-1152921504606846976
1000000000000000000000000000000
1/2
-22/7
0.
-0.
2.
-2.5
1e12
1e300
+inf.0
+nan.0
1+2i
-1.5-.5i

;;; Booleans and the other unique values
#t
#f
'()
(void)
#!default
(eof-object)

;;; Characters and symbols
#\a
#\B
#\7
#\space
#\null
#\ß
#\λ
'a
'b
'|two words|
'λ
(string->uninterned-symbol "a")
(new-identifier 'a)

;;; Strings and pathnames
""
"a"
"abc"
"ABC"
" a  b "
"12"
"banana"
"Straße"
"ΟΔΟΣ λ😀"
"*/ %n %s \"\\ \n"
"~a and ~s~%"
"(1 . #(b)) c"
"lib/queue.scm"
(->pathname "lib/queue.scm")

;;; Pairs and lists
'(1)
'(1 2 3)
'(a b c d e f g h i j k)
'(a . b)
'(1 2 . 3)
'(#\a #\λ)
'("a" "λ" "")
'(2. 1/2 +nan.0 1000000000000000000000000000000)
'((a . 1) (2. . 2) ("abc" . 3) (a . 4))
'((1 2) () (3))
'((((a . b) c . d) (e . f) g . h) ((i . j) k . l) (m . n) o . p)
'(relative up "lib")
'(quote a)
'(lambda (x . y) x y)
'(if a b c)
'(define (f x) x)
'(let ((x 1) (y 2)) x)
'(cond (a b) (c => d) (else e))
(circular-list 1 2)
(cons 'a (circular-list '(b . 1)))
(mcons 1 2)

;;; Vectors and bytevectors
#()
#(1 2 3)
#(#\a #\λ)
#(a "b" (c) 2.5 #(d))
#u8()
#u8(97 98 99)
#u8(206 187 255 0 226 130)

;;; Tables, records and promises
(make-strong-eqv-hash-table)
(alist->hash-table '((a . 1) (2. . 2) ("abc" . 3) ((1 2 3) . 4) (1 . 5)))
(alist->hash-table '((a . 1) (2. . 2) ("abc" . 3) (+nan.0 . 4) (0. . 5)) (operation eqv?))
(%record-type 'point '(x y))
(%struct-type 'posn '(x y) #t #f)
(%struct-constructor (%struct-type 'posn '(x) #t #f) 'posn)
(apply-primitive-procedure (%record-constructor (%record-type 'point '(x y)) 'make-point 1) '("y"))
(apply-primitive-procedure (%struct-constructor (%struct-type 'posn '(x y) #t #f) 'posn) '(1 (2)))
(apply-primitive-procedure (%struct-constructor (%struct-type 'secret '(x) #f #f) 'secret) '(1))
(%racket:box "a")
(%lazy-stream (make-promise 1))
(make-promise '(1))
(%make-delay (given 0))
(stream 1 2)
(list (stream 1) (stream 2 3))
(values 1 "b")

;;; Procedures, conditions and environments
(operation car)
(operation equal?)
(operation eq?)
(given 0)
(given 1)
(given 2)
(given 3)
(given 4)
(given 5)
(%condition-type 'simple-error)
(%make-restart 'retry (given 0))
(capture-syntactic-environment (given 0))
(make-random-state #f)

;;; Ports
(open-input-string "(a #(b)) λ\nsecond line")
(open-input-string "")
(open-output-string)
(open-input-bytevector #u8(1 2 3))
(open-output-bytevector)
(current-output-port)
