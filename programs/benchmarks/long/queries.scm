; A large program: a logic-query evaluator with unification, rules, negation and streams of answers, as in section 4.4.
(define size 100)

;;; Terms. The variable ?x is read as (? x 0), and each use of a rule gives its variables a new number.

(define (variable? term) (and (pair? term) (eq? (car term) '?)))

(define (map-leaves f term)
  (if (and (pair? term) (not (variable? term)))
      (cons (map-leaves f (car term)) (map-leaves f (cdr term)))
      (f term)))

(define (read-term term)
  (map-leaves (lambda (leaf)
                (let ((name (if (symbol? leaf) (symbol->string leaf) " ")))
                  (if (char=? (string-ref name 0) #\?)
                      (list '? (string->symbol (substring name 1 (string-length name))) 0)
                      leaf)))
              term))

(define uses 0)

(define (rename term)
  (set! uses (+ uses 1))
  (map-leaves (lambda (leaf) (if (variable? leaf) (list '? (cadr leaf) uses) leaf)) term))

;;; Unification. A frame is an association list, or #f after a failure.

(define (resolve term frame)
  (let ((binding (and (variable? term) (assoc term frame))))
    (if binding (resolve (cdr binding) frame) term)))

(define (occurs? variable term frame)
  (let ((term (resolve term frame)))
    (cond ((variable? term) (equal? variable term))
          ((pair? term) (or (occurs? variable (car term) frame) (occurs? variable (cdr term) frame)))
          (else #f))))

(define (unify one other frame)
  (define (extend variable term)
    (cond ((equal? variable term) frame)
          ((occurs? variable term frame) #f)
          (else (cons (cons variable term) frame))))
  (and frame
       (let ((one (resolve one frame))
             (other (resolve other frame)))
         (cond ((variable? one) (extend one other))
               ((variable? other) (extend other one))
               ((and (pair? one) (pair? other))
                (unify (cdr one) (cdr other) (unify (car one) (car other) frame)))
               (else (and (eqv? one other) frame))))))

(define (substitute term frame)
  (map-leaves (lambda (leaf)
                (let ((value (resolve leaf frame)))
                  (if (eq? value leaf) leaf (substitute value frame))))
              term))

;;; Streams of frames

(define (just frame) (cons-stream frame the-empty-stream))

(define (mix stream make-other)
  (if (stream-null? stream)
      (make-other)
      (cons-stream (stream-car stream) (mix (make-other) (lambda () (stream-cdr stream))))))

(define (mix-over-stream f stream)
  (if (stream-null? stream)
      the-empty-stream
      (mix (f (stream-car stream)) (lambda () (mix-over-stream f (stream-cdr stream))))))

(define (mix-over-list f items)
  (if (null? items)
      the-empty-stream
      (mix (f (car items)) (lambda () (mix-over-list f (cdr items))))))

;;; Tables, for the database and for the special forms

(define (make-registry)
  (let ((entries '()))
    (define (look-up key)
      (cond ((assq key entries) => cdr)
            (else '())))
    (define (add! key value)
      (let ((entry (assq key entries)))
        (if entry
            (set-cdr! entry (append (cdr entry) (list value)))
            (set! entries (cons (list key value) entries)))))
    (lambda (message)
      (case message
        ((look-up) look-up)
        ((add!) add!)
        (else (error "Unknown message:" message))))))

(define facts (make-registry))
(define rules (make-registry))
(define special-forms (make-registry))

(define (add-clause! clause)
  (if (eq? (car clause) 'rule)
      ((rules 'add!) (caadr clause) (read-term (cdr clause)))
      ((facts 'add!) (car clause) clause)))

;;; The evaluator

(define (solve query frame)
  (let ((handlers ((special-forms 'look-up) (car query))))
    (if (null? handlers)
        (mix (mix-over-list (lambda (fact) (solve-equation (list query fact) frame))
                            ((facts 'look-up) (car query)))
             (lambda ()
               (mix-over-list (lambda (rule) (use-rule (rename rule) query frame))
                              ((rules 'look-up) (car query)))))
        ((car handlers) (cdr query) frame))))

(define (use-rule rule query frame)
  (let ((extended (unify (car rule) query frame)))
    (if extended (solve-all (cdr rule) extended) the-empty-stream)))

(define (solve-all queries frame)
  (if (null? queries)
      (just frame)
      (mix-over-stream (lambda (extended) (solve-all (cdr queries) extended))
                       (solve (car queries) frame))))

(define (solve-any queries frame)
  (mix-over-list (lambda (query) (solve query frame)) queries))

(define (solve-negation queries frame)
  (if (stream-null? (solve-all queries frame)) (just frame) the-empty-stream))

(define (solve-equation sides frame)
  (let ((extended (unify (car sides) (cadr sides) frame)))
    (if extended (just extended) the-empty-stream)))

(define operators (list (cons '+ +) (cons '- -) (cons '< <) (cons '> >)))

(define (calculate term)
  (if (pair? term)
      (apply (cdr (assq (car term) operators)) (map calculate (cdr term)))
      term))

(define (solve-calculation sides frame)
  (solve-equation (list (car sides) (calculate (substitute (cadr sides) frame))) frame))

(define (answers query)
  (let ((query (read-term query)))
    (let collect ((frames (solve query '())))
      (if (stream-null? frames)
          '()
          (cons (substitute query (stream-car frames)) (collect (stream-cdr frames)))))))

;;; A database, and questions about it

(define clauses
  '((road ash birch 4) (road ash cedar 7) (road birch cedar 2) (road birch elm 9) (road cedar elm 3)
    (road cedar fir 8) (road elm fir 1) (road elm hazel 6) (road fir hazel 5) (road fir larch 7)
    (road hazel larch 2) (road hazel oak 8) (road larch oak 3) (road larch pine 9) (road oak pine 4)
    (inn birch) (inn fir) (inn oak) (market cedar) (market oak) (market pine)
    (rule (route ?from ?to (?to) ?miles) (road ?from ?to ?miles))
    (rule (route ?from ?to (?next . ?others) ?miles)
          (road ?from ?next ?first)
          (route ?next ?to ?others ?rest)
          (is ?miles (+ ?first ?rest)))
    (rule (worth-a-stop ?town) (or (inn ?town) (market ?town)))
    (rule (joined () ?back ?back))
    (rule (joined (?head . ?tail) ?back (?head . ?rest)) (joined ?tail ?back ?rest))
    (rule (picked ?item (?item . ?rest) ?rest))
    (rule (picked ?item (?head . ?tail) (?head . ?rest)) (picked ?item ?tail ?rest))
    (rule (shuffled () ()))
    (rule (shuffled ?items (?head . ?tail)) (picked ?head ?items ?rest) (shuffled ?rest ?tail))
    (rule (has-descent (?a ?b . ?rest)) (or (is #t (> ?a ?b)) (has-descent (?b . ?rest))))))

(define questions
  '((and (route ash pine ?way ?miles) (is #t (< ?miles 30)))
    (and (worth-a-stop ?town) (route cedar ?town ?way ?miles) (not (= ?town pine)))
    (joined ?front ?back (a b c d e f g h i j k l))
    (and (shuffled (3 1 4 2) ?order) (not (has-descent ?order)))))

(define (run rounds totals)
  (if (= rounds 0)
      totals
      (run (- rounds 1) (map + totals (map (lambda (question) (length (answers question))) questions)))))

(for-each (special-forms 'add!)
          '(and or not = is)
          (list solve-all solve-any solve-negation solve-equation solve-calculation))
(for-each add-clause! clauses)
(display (run size '(0 0 0 0)))
