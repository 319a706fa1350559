; not MIT: version 12.1 departs from R7RS here, or loses the result
(write-line (list (real? 1+0.i) (sqrt -3+4i) (expt -4 3/2) (atan -2i) (log10 -100) #i+i))

;; An exact number beyond the floats, in a loop that runs long enough to be translated.
(define huge (expt 10 320))
(define (mix x) (list (/ huge x) (/ x huge) (* (/ huge) x) (- huge +inf.0) (atan (* 2 huge) huge)))
(write-line (do ((n 0 (+ n 1)) (last #f (mix 1e200))) ((= n 300) last)))

;; The Alphabetic property, and the simple case mappings.
(write-line (list (char-alphabetic? #\x93e) (char-alphabetic? #\x2163) (char-alphabetic? #\x301)
                  (char-ci=? #\x1e9e #\xdf) (char->integer (char-downcase #\x130)) (char->integer (char-upcase #\x1f80))))

(define (read-all reader text)
  (let ((port (open-input-string text)))
    (let loop ((items '()))
      (let ((item (reader port)))
        (if (eof-object? item) (reverse items) (loop (cons item items)))))))
(write-line (read-all read-line "a\rb\r\nc\n\r\rd"))
(write-line (read-all read "A #!fold-case B (C) #!no-fold-case D #!fold-case"))
(write-line (read-all read "A \"b\r\nc\rd\""))
