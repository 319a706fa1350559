;;; The book's support file starts by loading the syntax procedures, which are the user's own if there is such a file.

(load "ch5-syntax.scm")
