; Strings: splitting and joining, a cipher, searching, edit distance, and conversions to numbers and symbols.
(define size 260)

(define (join words separator)
  (if (null? words)
      ""
      (apply string-append (car words) (map (lambda (word) (string-append separator word)) (cdr words)))))

(define (split text separator)
  (let loop ((start 0) (i 0) (words '()))
    (cond ((= i (string-length text)) (reverse (cons (substring text start i) words)))
          ((char=? (string-ref text i) separator) (loop (+ i 1) (+ i 1) (cons (substring text start i) words)))
          (else (loop start (+ i 1) words)))))

(define syllables '#("ka" "lo" "mi" "ne" "su" "tar" "vo" "a" "ses"))

(define (make-word n)
  (if (< n 9)
      (vector-ref syllables n)
      (string-append (make-word (quotient n 9)) (vector-ref syllables (remainder n 9)))))

(define (rotate text distance)
  (define (rotate-char char)
    (if (char-alphabetic? char)
        (integer->char (+ 97 (modulo (+ (- (char->integer char) 97) distance) 26)))
        char))
  (list->string (map rotate-char (string->list text))))

(define (capitalise word)
  (let ((copy (string-copy word)))
    (string-set! copy 0 (char-upcase (string-ref word 0)))
    copy))

(define (palindrome? word)
  (string=? word (list->string (reverse (string->list word)))))

(define (occurrences pattern text)
  (let ((width (string-length pattern)))
    (do ((i 0 (+ i 1))
         (count 0 (if (string=? pattern (substring text i (+ i width))) (+ count 1) count)))
        ((> (+ i width) (string-length text)) count))))

(define (edit-distance one other)
  (let ((row (list->vector (iota (+ (string-length other) 1)))))
    (do ((i 0 (+ i 1))) ((= i (string-length one)) (vector-ref row (string-length other)))
      (vector-set! row 0 (+ i 1))
      (let loop ((j 0) (diagonal i))
        (when (< j (string-length other))
          (let ((above (vector-ref row (+ j 1)))
                (cost (if (char=? (string-ref one i) (string-ref other j)) 0 1)))
            (vector-set! row (+ j 1) (min (+ above 1) (+ (vector-ref row j) 1) (+ diagonal cost)))
            (loop (+ j 1) above)))))))

(define (one-round n)
  (let* ((numbers (map (lambda (i) (remainder (* i (+ n 37)) 5000)) (iota 1000)))
         (text (join (map make-word numbers) " "))
         (words (split (rotate (rotate text n) (- n)) #\space)))
    (+ (length (filter palindrome? words))
       (occurrences "lomi" text)
       (string-length (fold-left (lambda (best word) (if (string<? best word) word best)) "" words))
       (length (filter (lambda (word) (eq? (string->symbol (capitalise word)) 'Loka)) words))
       (edit-distance (substring text 0 100) (substring text 100 200))
       (apply + (map string->number (split (join (map number->string numbers) ",") #\,))))))

(display (apply + (map one-round (iota size))))
