(define greeting "from another file")
