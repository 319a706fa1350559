; A label is of no use in another machine, once its own has run.
(define owner (make-machine '(place) '() '((assign place (label here)) here (assign place (label here)))))
(define visitor (make-machine '(place) '() '((goto (reg place)))))
(start owner)
(set-register-contents! visitor 'place (get-register-contents owner 'place))
(start visitor)
