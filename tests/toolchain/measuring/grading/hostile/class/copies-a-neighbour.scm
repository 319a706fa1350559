; error error
(load "right.scm")
