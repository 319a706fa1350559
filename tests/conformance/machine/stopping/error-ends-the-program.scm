; Output from before the error is kept, and no later form runs.
(display "kept")
(error "no good:" 'a "text")
(display "wrong")
