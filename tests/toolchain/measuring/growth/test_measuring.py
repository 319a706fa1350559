"""Each point is what a run of its own would count, with the number written in the place of n."""

from io import StringIO
from pathlib import Path

import pytest

from runtime.text.files import read_source, source_from_text
from runtime.text.reader import read_all
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.measuring.comparison import compare
from toolchain.measuring.growth.calls import likely_calls
from toolchain.measuring.growth.measuring import in_modes, measure
from toolchain.measuring.growth.state import may_keep_state
from toolchain.syntax.programs import read_program

HERE = Path(__file__).parent


def forms(text):
    return read_all(source_from_text("test", text))


def assert_same_as_literal(file, expression, literal, **options):
    settings = Settings(seed=1, **options)
    source = read_source(str(HERE / file))
    subjects = in_modes([source], source_from_text("EXPR", expression), (), settings)
    growth = measure(subjects, range(2, 5), StringIO())
    assert growth.stop is None
    for n in (3, 4):
        whole = read_program([source], [source_from_text("-e", literal.replace("@", str(n)))], warnings=StringIO())
        alone = compare(whole, settings, Streams(StringIO(), StringIO(), StringIO())).forms[-1]
        assert growth.measured[n] == {name: run.counts for name, run in alone.runs.items()}


@pytest.mark.parametrize(
    "literal",
    [
        "@",
        "(begin (count-from-n) (count-down @))",
        "(let ((n (* 2 @))) (count-down n))",
        "((lambda (n) (count-down n)) (+ @ 1))",
        "(let loop ((n @)) (if (> n 0) (loop (- n 1))))",
        "(if (eq? 'n (car '(n))) (count-down @) (symbol->string 'n))",
        "(count-down (string-length (symbol->string (car `(n ,(+ @ 1))))))",
        "(count-down (vector-ref `#(n ,(+ @ 1)) 1))",
        "(case 'n ((n) (count-down @)) (else 0))",
        "(twice (count-down @))",
        "(after-n @)",
        "(begin (with-two n (count-down n)) (count-down @))",
        "(define result (count-down @))",
    ],
)
def test_only_the_free_n_is_replaced(literal):
    assert_same_as_literal("names.scm", literal.replace("@", "n"), literal)


@pytest.mark.parametrize("options", [{"level": 1}, {"level": 2}, {"engine": "step"}, {"evaluator": "no-tail"}])
def test_the_settings_apply(options):
    assert_same_as_literal("names.scm", "(count-down n)", "(count-down @)", **options)


@pytest.mark.parametrize(
    "literal", ["(memo-fib @)", "(stream-ref integers @)", "(accumulate! @)", "(count-down (+ @ (random 50)))"]
)
def test_no_state_leaks_from_one_point_to_the_next(literal):
    assert_same_as_literal("stateful.scm", literal.replace("@", "n"), literal)


@pytest.mark.parametrize(
    ("program", "expression", "keeps"),
    [
        ("(define (f n) (display (map square (iota n))))", "(f n)", False),
        ("(define (f n) (let loop ((k n)) (cond ((> k 0) (loop (- k 1))))))", "(f n)", False),
        ("(define x 0)", "(set! x n)", True),
        ("(define x 0)", "(define x (+ x n))", True),
        ("(define change set-car!)", "(change x n)", True),
        ("(define p (delay 1))", "(force p)", True),
        ("(define-record-type box (box x) box? (x get put))", "(put b n)", True),
        ("(define-structure box x)", "(set-box-x! b n)", True),
        ('(load "other.scm")', "(f n)", True),
        ("", "(read)", True),
    ],
)
def test_a_program_runs_only_once_if_nothing_can_change(program, expression, keeps):
    assert may_keep_state(forms(program), forms(expression)[0]) is keeps


@pytest.mark.parametrize(
    ("program", "calls"),
    [
        ("(define (f x) x) (f 1) (display (f 2))", ["(f n)"]),
        ("(define (f b n) b) (f 2 10)", ["(f 2 n)"]),
        ("(define (f a k) a) (f '(1 2) 10)", ["(f '(1 2) n)"]),
        ("(define (f a b) a) (f 206 40)", ["(f n 40)", "(f 206 n)"]),
        ("(define (g x) x) (define f (lambda (x) (g (f x))))", ["(f n)"]),
        ("(define (g x) x) (define (f x) x) '(f 1)", ["(g n)", "(f n)"]),
        ("(define) (define . 1) (define (f . x) x) 5", []),
    ],
)
def test_the_likely_calls(program, calls):
    assert likely_calls(forms(program)) == calls
