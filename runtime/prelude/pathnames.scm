;;; The procedures on pathnames that call a procedure, or whose defaults are the working directory.

(define (with-working-directory-pathname name thunk)
  (%check-file-name 'with-working-directory-pathname 1 name)
  (%check-procedure 'with-working-directory-pathname 2 thunk)
  (%within (%extent-with-working-directory name) thunk))

(define (merge-pathnames name #!optional defaults)
  (%with-defaults 'merge-pathnames %merge-pathnames name defaults))

(define (enough-pathname name #!optional defaults)
  (%with-defaults 'enough-pathname %enough-pathname name defaults))

(define (enough-namestring name #!optional defaults)
  (->namestring (%with-defaults 'enough-namestring %enough-pathname name defaults)))

(define (%with-defaults caller combine name defaults)
  (let ((defaults (if (or (default-object? defaults) (not defaults)) (pwd) defaults)))
    (%check-file-name caller 1 name defaults)
    (combine name defaults)))
