; not MIT: version 12.1 lacks these, or its own fail, or it prints only to the console.
(write-line (measure-interval #f (lambda (finish) (finish <=))))
(write-line (measure-timings (lambda times (write-line (map exact-integer? times))) (lambda () 'result)))
(write-line (error-message-string (ignore-errors (lambda () (error "too large:" 3)))))
(write-line (access-condition (ignore-errors (lambda () nowhere)) 'name))
(write-line (string-prefix? ";process time: " (with-output-to-string (lambda () (show-time list)))))
