(define (show value) (write value) (newline))

;; Explicit renaming
(define-syntax swap!
  (er-macro-transformer
   (lambda (form rename compare)
     (let ((a (cadr form)) (b (caddr form)))
       `(,(rename 'let) ((,(rename 'value) ,a)) (,(rename 'set!) ,a ,b) (,(rename 'set!) ,b ,(rename 'value)))))))
(show (let ((value 1) (let 2)) (swap! value let) (list value let)))

(define-syntax else?
  (er-macro-transformer (lambda (form rename compare) (compare (cadr form) (rename 'else)))))
(show (list (else? else) (let ((else 1)) (else? else)) (else? other)))

;; Syntactic closures
(define-syntax first-true
  (sc-macro-transformer
   (lambda (form environment)
     (if (null? (cdr form))
         #f
         `(let ((value ,(close-syntax (cadr form) environment)))
            (if value value (first-true ,@(map (lambda (part) (close-syntax part environment)) (cddr form)))))))))
(show (let ((value 5) (if list)) (first-true #f value)))

(define-syntax forever
  (sc-macro-transformer
   (lambda (form environment)
     `(call-with-current-continuation
       (lambda (leave)
         (let again ()
           ,@(map (lambda (part) (make-syntactic-closure environment '(leave) part)) (cdr form))
           (again)))))))
(show (let ((again 0))
        (forever (set! again (+ again 1))
                 (if (= again 3) (leave (list again (forever (leave 'inner))))))))

(define-syntax define-constant
  (sc-macro-transformer (lambda (form environment) `(define ,(cadr form) ,(close-syntax (caddr form) environment)))))
(define-constant answer 42)
(show answer)

(define-syntax count-up
  (sc-macro-transformer
   (lambda (form environment)
     (let ((name (cadr form)))
       `(letrec ((loop ,(capture-syntactic-environment
                         (lambda (inside)
                           `(lambda (,name)
                              (,(close-syntax 'if inside) (= ,name 3)
                                ,(make-syntactic-closure environment (list name) (caddr form))
                                (,(close-syntax 'loop inside) (+ ,name 1))))))))
          (loop 0))))))
(show (list (count-up loop (* loop 2)) (count-up if if)))

;; A transformer can use the procedures that the program has defined.
(define prefix "get-")
(define (getter-name name) (string->symbol (string-append prefix (symbol->string (identifier->symbol name)))))
(define-syntax define-getter
  (rsc-macro-transformer
   (lambda (form environment)
     (if (not (identifier? (cadr form))) (ill-formed-syntax form))
     `(,(close-syntax 'define environment) (,(getter-name (cadr form))) ,(caddr form)))))
(define-getter colour 'red)
(show (let () (define-getter size 9) (list (get-colour) (get-size))))

(define-syntax describe
  (rsc-macro-transformer
   (lambda (form environment)
     (let ((closed (close-syntax 'car environment)) (fresh (new-identifier 'x)))
       `(let ((,fresh 1))
          (list x ,fresh ',(strip-syntactic-closures (list closed)) ,(syntactic-closure? closed)
                ,(identifier=? environment closed environment 'car)))))))
(show (let ((x 0)) (describe)))

;; The two kinds of macro keep each other's names apart.
(define-syntax rotate!
  (syntax-rules () ((_ a b) (let ((value 'own)) (swap! a value) (swap! b value) value))))
(show (let ((value 1) (other 2)) (let ((last (rotate! value other))) (list value other last))))

;; access
(define (cadr items) 'mine)
(define (second-of items) ((access cadr system-global-environment) items))
(set! (access answer user-initial-environment) 43)
(show (list (second-of '(1 2)) (let ((answer 0)) (access answer user-initial-environment))))
