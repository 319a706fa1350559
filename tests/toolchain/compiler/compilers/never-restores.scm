(define (with-register-saved register sequence)
  (append-instruction-sequences (make-instruction-sequence (list register) '() `((save ,register))) sequence))
