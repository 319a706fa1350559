(eval '(define made-later 1) user-initial-environment)
(display made-later)
(display never-made) ; unbound-variable
