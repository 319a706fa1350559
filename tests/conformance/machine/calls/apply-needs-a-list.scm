; The position in the message counts the procedure as argument 1.
(list (apply + 1 2))
