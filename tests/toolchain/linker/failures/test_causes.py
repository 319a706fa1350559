"""Hints that name the cause of a failure: a `cons-stream` that is a procedure, and the case of a symbol."""

import pytest

import schemec

EAGER = "(define (delay value) (lambda () value))\n(define (cons-stream a b) (cons a (delay b)))\n"
FROM = "(define (from n) (cons-stream n (from (+ n 1))))\n"
INTERVAL = "(define (interval a b) (if (> a b) '() (cons-stream a (interval (+ a 1) b))))\n"
ACCOUNT = "(define (account m) (cond ((eq? m 'withdraw) -) {}))\n((account 'Withdraw) 10)"
EVERY_WAY = pytest.mark.parametrize(
    "way", [{}, {"mode": "mixed"}, {"mode": "interpreted"}, {"level": 2}, {"level": 3}], ids=str
)


def blames(error, name):
    return error.hints[0].startswith(f"{name} is defined as a procedure") and "special forms" in error.hints[1]


@EVERY_WAY
def test_an_endless_stream_is_stopped_soon(way, engine):
    result = schemec.run(EAGER + FROM + "(from 0)", engine=engine, **way)
    assert (result.error.message, result.error.line, result.max_depth) == ("from calls itself without end", 3, 10_000)
    assert blames(result.error, "cons-stream")


def test_a_macro_is_no_help_if_delay_is_a_procedure():
    macro = "(define-syntax cons-stream (syntax-rules () ((_ a b) (cons a (delay b)))))"
    assert blames(schemec.run(f"(define (delay x) (lambda () x)) {macro} {FROM} (from 0)").error, "delay")


@EVERY_WAY
def test_a_stream_that_needs_itself(way):
    assert blames(schemec.run(EAGER + "(define ones (cons-stream 1 ones))", **way).error, "cons-stream")


def test_a_recursion_that_might_end_runs_to_the_limit():
    result = schemec.run(EAGER + INTERVAL + "(interval 0 1e9)", max_stack=30_000)
    assert result.max_depth == 30_000
    assert blames(result.error, "cons-stream")


def test_a_long_finite_stream_is_not_hindered():
    assert schemec.run(EAGER + FROM + INTERVAL + "(car (interval 7 20000))").value == 7


def test_the_lazy_evaluator_is_not_hindered():
    own = "(define (cons-stream a b) (lambda (m) (m a b)))"
    ref = "(define (ref s n) (s (lambda (a b) (if (= n 0) a (ref b (- n 1))))))"
    result = schemec.run(f"{own} {FROM} {ref} (ref (from 0) 4000)", evaluator="lazy")
    assert (result.value, result.max_depth > 10_000) == (4000, True)


@pytest.mark.parametrize("mistake", ["(define (f) (+ 1 (f))) (f)", "(define s (cons-stream 1 missing))"])
def test_other_failures_are_not_blamed_on_it(mistake):
    assert "special form" not in str(schemec.run(EAGER + mistake, max_stack=20_000).error)


@EVERY_WAY
@pytest.mark.parametrize(
    "program",
    [
        "(define (f N) n) (f 1)",
        "(DEFINE (f x) x)",
        "(COND (#f 1) (ELSE 2))",
        "(cond (#f 1) (ELSE 2))",
        "(define f (LAMBDA () 1))",
        "(case 1 ((2) 1) (ELSE 2))",
        ACCOUNT.format('(else (error "Unknown request" m))'),
        ACCOUNT.format('(else (error "Unknown request"))'),
        ACCOUNT.format(""),
    ],
)
def test_a_program_that_fails_only_because_of_case_names_the_option(program, way):
    assert str(schemec.run(program, **way).error).count("--fold-case") == 1
    assert schemec.run(program, fold_case=True, **way).error is None


@pytest.mark.parametrize("program", ["(define x '(Tea tea)) (error \"no\" 'bun)", "(car 'Tea)", "(define (f X) ())"])
def test_other_failures_do_not(program):
    assert "--fold-case" not in str(schemec.run(program).error)
