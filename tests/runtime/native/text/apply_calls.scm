;; Standard input is a list of calls, each the name of a procedure and its arguments. This writes each one's result.

(define-syntax named
  (syntax-rules ()
    ((_ name ...) (list (cons 'name name) ...))))

(define (file-text name) (call-with-input-file name (lambda (port) (read-string 1000 port))))
(define (lines-of text) (let ((port (open-input-string text))) (list (read-line port) (read-line port) (read-char port))))
(define (directory-after name) (with-working-directory-pathname name pwd))

(define procedures
  (named features format pp file-text lines-of directory-after ->pathname ->namestring pathname-directory pathname-name
         pathname-type directory-pathname directory-namestring file-pathname file-namestring directory-pathname?
         pathname-as-directory directory-pathname-as-file pathname=? pathname-new-directory pathname-new-name
         pathname-new-type pathname-default-type merge-pathnames enough-pathname))

(for-each (lambda (call)
            (guard (problem (#t (write (condition/report-string problem))))
              (write (apply (cdr (assq (car call) procedures)) (cdr call))))
            (newline))
          (read))
