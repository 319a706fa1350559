; An error object that is raised again keeps the place where it first happened.
(guard (condition (#t (display "seen") (raise condition)))
  (car 5))
