;; Makes a procedure that does what `compile` does, and reports each call to `enter` and its result to `leave`.
(lambda (compile enter leave)
  (lambda arguments
    (enter arguments)
    (leave (apply compile arguments))))
