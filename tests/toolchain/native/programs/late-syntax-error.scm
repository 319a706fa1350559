(display "before")
(if)
(display "after")
