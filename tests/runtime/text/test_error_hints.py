"""The hints that beginners' mistakes get, in every mode."""

import pytest

import schemec

SLIPS = {
    "(put 'a 'b 1)": "section 3.3.3",
    "(accumulate + 0 '())": "the book defines accumulate in section 2.2.3",
    "(parallel-execute list list)": "no threads",
    "(make-machine '(a) '() ((assign a (const 2))))": "put a quote before the controller",
    "(mod 5 2)": "remainder or modulo",
    "(define (f n) (f n-1)) (f 1)": "as in (- n 1)",
    "(define (f n) (*n n)) (f 1)": "as in (* n ...)",
    "(define (f) (m)) (define-syntax m (syntax-rules () ((_) 1))) (f)": "move the definition up",
    "(display total)\n(define total 1)": "defined on line 2, but it is needed before",
    "(define (f)\n  (define (helper) 1)\n  2)\n(helper)": "defined on line 2, but a definition inside",
    "(define (f) (let ((a 1) (b (+ a 1))) b)) (f)": "with let*",
    "(car (1 2 3))": "as in '(1 2 3)",
    "(display sqrt(4))": "inside the parentheses: (sqrt 4)",
    "(+1 2)": "+1 is a number",
    "((cdr (cons-stream 1 2)))": "only the built-in force",
    "(define (f list) (list 1 list)) (f '(1))": "hides the procedure list",
    "(vector-ref (vector 1 2) 1.0)": "exact converts it",
    "(= 'a 'a)": "eq? compares symbols",
    '(display "total: " 3)': "shows one value",
    "(+ 1 (newline))": "only for its effect",
    "(+ 1 (cond (#f 1)))": "no branch applies",
    "(cadr (list (car (cdr (cons-stream 1 2)))))": "stream-cdr gives the rest",
    "(stream-car (cons 1 list))": "built-in cons-stream",
}


@pytest.mark.parametrize("program", SLIPS)
@pytest.mark.parametrize(
    "options", [{"mode": "interpreted"}, {"mode": "compiled"}, {"level": 2}, {"level": 3}], ids=str
)
def test_a_slip_gets_its_hint(program, options):
    assert SLIPS[program] in str(schemec.run(program, **options).error)


def test_a_name_with_a_hyphen_is_not_taken_for_a_subtraction():
    assert "one name" not in str(schemec.run("(list-length '())").error)


def test_a_hint_does_not_depend_on_the_words_that_describe_a_type():
    error = schemec.run("(define-record-type stream (make a) stream? (a first)) (first '(1))").error
    assert (error.message, error.hints) == ("first: argument 1 must be a record of type stream, but it is (1)", [])
