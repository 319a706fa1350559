(load "ch5-regsim.scm")
(load "not-there.scm") ; unreadable-file
