; This evaluates the operands from left to right, but so builds the list of arguments backwards.

(define books-construct-arglist construct-arglist)

(define (construct-arglist operand-codes)
  (books-construct-arglist (reverse operand-codes)))
