"""An executable's error has the same place, callers and hints as the other engines give it."""

import pytest

import schemec
from tests.folders import ROOT
from tests.native import CONFIGURATIONS, needs_compiler, observed, sample

pytestmark = needs_compiler

PROGRAMS = sorted((ROOT / "tests/toolchain/linker/failures/programs").glob("*.scm"))
EAGER = "(define (delay value) (lambda () value))\n(define (cons-stream a b) (cons a (delay b)))\n"
CHAIN = "".join(f"(define (f{i} x) (+ 1 (f{i + 1} x)))\n" for i in range(20))
MISTAKES = {
    "misspelt": "(define (area radius) (* raduis 2))\n(area 1)",
    "from the book": "(define (f x) (average x 1))\n(f 1)",
    "defined too late": "(define (f) (g))\n(f)\n(define (g) 1)",
    "local to another": "(define (f)\n  (define (g) 1)\n  2)\n(g)",
    "let for let*": "(let ((a 1) (b a)) b)",
    "unassigned": "(define (f) (define a b) (define b 1) a)\n(f)",
    "infix": "(define (f x) (x + 1))\n(f 1)",
    "hidden list": "(define (f list) (list 1 2))\n(f '(1))",
    "promise called": "(define p (delay 1))\n(p)",
    "inexact index": "(vector-ref (vector 1) 0.)",
    "equal symbols": "(= 'a 'a)",
    "case of a message": "(define (account m) (if (eq? m 'withdraw) - (error \"Unknown\" m)))\n(account 'Withdraw)",
    "case in a caller": "(define (account m) (if (eq? m 'withdraw) -))\n((account 'Withdraw) 10)",
    "endless stream": EAGER + "(define (from n) (cons-stream n (from (+ n 1))))\n(from 0)",
    "stream of itself": EAGER + "(define ones (cons-stream 1 ones))",
    "handler returns": "(with-exception-handler (lambda (e) 0) (lambda () (+ 1 (car 0))))",
    "values": "(let-values (((a b) (list 1 2))) a)",
    "many callers": CHAIN + "(define (f20 x) (car x))\n(f0 0)",
    "full stack": "(define (f n) (+ 1 (f n)))\n(f 0)",
}
IN_A_TRANSFORMER = "(define-syntax m (er-macro-transformer (lambda (form rename compare) (5))))\n(m)"


def assert_same(program, configuration):
    mode, level = configuration
    expected, actual = (
        schemec.run(program, mode=mode, level=level, engine=engine, max_stack=20_000) for engine in ("step", "native")
    )
    assert observed(actual) == observed(expected)


@pytest.mark.parametrize(
    ("path", "configuration"), sample([(p, c) for p in PROGRAMS for c in CONFIGURATIONS], 6), ids=str
)
def test_callers(path, configuration):
    assert_same(path, configuration)


@pytest.mark.parametrize(
    ("name", "configuration"), sample([(m, c) for m in MISTAKES for c in CONFIGURATIONS], 8), ids=str
)
def test_hints(name, configuration):
    assert_same(MISTAKES[name], configuration)


def test_an_error_from_the_time_of_building_keeps_its_own_hints():
    assert_same(IN_A_TRANSFORMER, ("compiled", 0))
