"""A run-time error has the same message and place in every mode, on every engine, and at every level."""

import pytest

import schemec
from toolchain.linker.settings import LEVELS, MODES

# Each program has a ^ just before the expression that is to blame.
CASES = {
    "(define (f x) (+ x (* ^y 2) x)) (f 1)": "unbound variable: y",
    "(define (f x) (if x y ^y)) (f #f)": "unbound variable: y",
    "(define (f) (^g 1)) (f)": "unbound variable: g",
    "(define (f) ^(set! y (+ 1 2))) (f)": "unbound variable: y",
    "(define a 1) (define (f) (define b ^a) (define a 2) b) (f)": "unassigned variable: a",
    "(letrec ((a ^b) (b 1)) a)": "unassigned variable: b",
    "(define (f x) x) (define (g) (list ^(f (f 1) (f 2)))) (g)": "f takes 1 argument, but it was called with 2",
    "(define (f) 1) ^(f 1)": "f takes 0 arguments, but it was called with 1",
    "(define (f a b . c) 1) ^(f 1)": "f takes at least 2 arguments, but it was called with 1",
    "^((lambda (x) x))": "this procedure takes 1 argument, but it was called with 0",
    "(define (f) ^(car 1 2)) (f)": "car takes 1 argument, but it was called with 2",
    "(define (id x) x) (define (f x) ^(car (id x))) (f '())": "car: argument 1 must be a pair, but it is ()",
    '(define (f x) (+ 1 ^(* 2 x))) (f "ab")': '*: argument 2 must be a number, but it is "ab"',
    "(define (f x) ^((+ x 1))) (f 1)": "not a procedure: 2",
    "(define (f) ^(map (lambda (a b) a) '(1 2))) (f)": "this procedure takes 2 arguments, but it was called with 1",
    "(define (f) ^(map car '((1) 2))) (f)": "car: argument 1 must be a pair, but it is 2",
    "(map (lambda (x) ^(cdr x)) '((1) 2))": "cdr: argument 1 must be a pair, but it is 2",
    "^(apply + 1 2)": "apply: argument 3 must be a list, but it is 2",
    '(define (f x) ^(error "no good:" x "text")) (f \'a)': 'no good: a "text"',
    "(define-syntax m (syntax-rules () ((_ p) ^(car p)))) (m 5)": "car: argument 1 must be a pair, but it is 5",
    "(list ^(eval '(car 0) user-initial-environment))": "car: argument 1 must be a pair, but it is 0",
}


@pytest.mark.parametrize(("marked", "message"), CASES.items())
def test_the_message_and_the_place(marked, message, engine):
    for mode in MODES:
        for level in LEVELS:
            error = schemec.run(marked.replace("^", ""), mode=mode, level=level, engine=engine).error
            assert (mode, level, error.message, error.column) == (mode, level, message, marked.index("^") + 1)


@pytest.mark.parametrize(
    ("program", "hint"),
    [
        ("(define (factorial n) n) (factoral 1)", "did you mean factorial?"),
        ("((lambda (total) totl) 1)", "did you mean total?"),
        ("(defin x 1)", "did you mean define?"),
        ("(DISPLAY 1)", "--fold-case"),
        ("(define (f n) (if (n = 0) 1 2)) (f 1)", "the operator comes first: (= n 0)"),
        ("((+ 1 2))", "parentheses too many"),
    ],
)
def test_a_common_slip_gets_a_hint(program, hint):
    for mode in MODES:
        assert hint in str(schemec.run(program, mode=mode).error)


def test_an_error_in_a_loaded_file_names_that_file(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "inner.scm").write_text("(define (broken)\n  (car 'x))")
    (tmp_path / "parts" / "outer.scm").write_text('(load "inner")')
    (tmp_path / "main.scm").write_text('(load "parts/outer.scm") (display "kept") (broken)')
    for mode in MODES:
        result = schemec.run(tmp_path / "main.scm", mode=mode)
        assert (result.output, result.error.line, result.error.column) == ("kept", 2, 3)
        assert result.error.file.endswith("inner.scm")


def test_a_file_that_loads_itself_is_refused(tmp_path):
    (tmp_path / "again.scm").write_text('(load "again")')
    assert "loads itself" in schemec.run(tmp_path / "again.scm").error.message
