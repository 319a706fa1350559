; An error in the user's procedure has its own place, even though the library called it.
(map (lambda (x) (cdr x))
     '((1) 2))
