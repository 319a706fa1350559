"""A program gives the same value, output and error, in the same place, at every level."""

from io import StringIO
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import schemec
from runtime.data.source import Source
from runtime.text.reader import read_all
from tests.folders import ROOT
from tests.generated_programs import programs
from tests.higher_order_programs import higher_order_programs
from tests.scoped_programs import scoped_programs
from toolchain.linker.running import open_session, with_text
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams

HERE = Path(__file__).parent
CASES = sorted((HERE / "cases").glob("*.scm"))
LANGUAGE = sorted((ROOT / "tests/conformance/language").glob("*.scm"))
PROGRAMS = sorted((ROOT / "programs").glob("*.scm"))
MAY_CHANGE_ANYTHING = "eval"  # a program that mentions it gets guards

fewer = settings(max_examples=settings().max_examples // 4)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def meaning(*program, **options):
    result = schemec.run(*program, seed=1, **options)
    return result.text, result.output, result.error and str(result.error)


def assert_same_at_every_level(*program, **options):
    expected = meaning(*program, **options)
    assert [meaning(*program, level=level, **options) for level in (1, 2, 3)] == [expected] * 3
    return expected


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("case", LANGUAGE, ids=lambda path: path.stem)
def test_the_language_cases_print_what_is_expected(case, level):
    assert meaning(case, level=level)[1:] == (case.with_suffix(".out").read_text(encoding="utf-8"), None)


@pytest.mark.parametrize("before", [(), (MAY_CHANGE_ANYTHING,)], ids=["trusting", "guarded"])
@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_the_hard_cases_print_what_is_expected(case, before):
    _, output, error = assert_same_at_every_level(*before, case, stack="checked")
    assert (output, error) == (case.with_suffix(".out").read_text(encoding="utf-8"), None)


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_interpreted_code_can_call_optimised_code(case):
    assert_same_at_every_level(case, mode="mixed")


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_the_example_programs_agree(program):
    assert assert_same_at_every_level(program)[2] is None


@fewer
@given(programs(), st.sampled_from(["compiled", "mixed"]))
def test_generated_programs_agree(program, mode):
    assert_same_at_every_level(program, mode=mode)


@fewer
@given(scoped_programs(), st.sampled_from(["shared", "checked"]))
def test_generated_programs_with_local_procedures_agree(program, stack):
    assert_same_at_every_level(program, stack=stack)


@fewer
@given(higher_order_programs(), st.sampled_from(["compiled", "compiled", "mixed"]), st.sampled_from(["step", "fast"]))
def test_generated_higher_order_programs_agree(program, mode, engine):
    assert meaning(program, mode=mode, level=3, engine=engine, stack="checked") == meaning(program, mode=mode)


@pytest.mark.parametrize(
    "program",
    [
        "(define (g x) (+ 1 (car x)))\n(define (h e) (+ 1 (g e)))\n(list (with-exception-handler h (lambda () (h 1))))",
        "(define (g x) (car x))\n(define (f l) (for-each (lambda (y) (g y) y) l) 1)\n(list (f '(1)))",
        "(define (f) (let-values (((a b) 1)) a))\n(list (f))",
        "(define (sum f a) (if (= a 0) 0 (+ (f a) (sum f (- a 1)))))\n(sum (lambda (x) (/ 1 (- x 1))) 5)",
        "(define (f g) (+ 1 (apply g '(1))))\n(list (f car))",
        "(define (first-of pair)\n (car pair))\n(define (f x) (+ 1 (first-of x)))\n(f 5)",
        "(define (f x) x)\n(define (g) (f 1 2))\n(g)",
        "(define (f x) x)\n(set! f 5)\n(f 1)",
        "(define (f x) x)\n(set! f car)\n(f 1)",
        "(define (f items) (map car items))\n(f '(1))",
        "(define (f) (map (lambda (x y) x) '(1)))\n(f)",
        "(define (f count) (+ cuont 1))\n(f 1)",
        "(define (f) (g))\n(f)\n(define (g) 1)",
        "(define (f) (define a b) (define b 1) a)\n(f)",
        "(set! nowhere 1)",
        "(define (f x) (list x x))\n(f (car '(#!unassigned)))",
        "(define (f x) (list x x))\n(eval '(f #!unassigned) system-global-environment)",
        "(define (f x) (list x x))\n(f (vector-ref '#(#!unassigned) 0))",
    ],
)
def test_an_error_has_the_same_message_place_and_hints(program):
    assert assert_same_at_every_level(program)[2]


def test_in_racket_an_ok_that_follows_an_assignment_stays_ok():
    Path("ok.rkt").write_text("#lang sicp\n(define g 0) (define (f) (set! g 1) 'ok) (display (list (f) (set! g 2)))")
    assert assert_same_at_every_level(Path("ok.rkt"))[1] == "(ok #<void>)"


def test_a_variable_may_have_the_name_of_a_register_of_vector_memory():
    program = "(define (f the-stack new-pair) (if (null? the-stack) new-pair (cons 1 (f (cdr the-stack) new-pair))))"
    assert assert_same_at_every_level(program, "(f '(1 2) '(3))", memory="mark-sweep")[0] == "(1 1 3)"


@pytest.mark.parametrize("mode", ["compiled", "mixed"])
def test_a_file_may_be_loaded_twice_and_load_another_beside_it(mode):
    Path("parts").mkdir()
    Path("parts/counter.scm").write_text('(define n 0) (define (next!) (set! n (+ n 1)) n) (load "first")')
    Path("parts/first.scm").write_text("(define (first-of x) (+ 1 (car x))) (display (next!))")
    program = '(load "parts/counter") (next!) (load "parts/counter") (list (first-of (next!)))'
    _, output, error = assert_same_at_every_level(program, mode=mode)
    assert output == "11" and "it is 2" in error


def test_a_procedure_prints_with_its_name():
    program = "(define (outer) (define (inner) 1) (list outer inner (lambda () 2))) (outer)"
    names = "(#[compound-procedure outer] #[compound-procedure inner] #[compound-procedure anonymous])"
    assert assert_same_at_every_level(program)[0] == names


def test_a_loaded_file_can_redefine_a_primitive():
    Path("times.scm").write_text("(define + *)")
    program = '(define (f x) (+ x x)) (define before (f 3)) (load "times") (list before (f 3))'
    assert assert_same_at_every_level(program)[0] == "(6 9)"


def test_a_program_can_write_the_file_that_it_loads():
    Path("later.scm").write_text("0")
    program = """(define (f) (+ 2 3)) (with-output-to-file "later.scm" (lambda () (write '(define + *))))"""
    assert meaning(program, '(load "later.scm") (f)', level=2)[0] == "6"


@pytest.mark.parametrize("way", ["load", "include"])
def test_another_file_is_read_with_the_case_folded(way):
    Path("loud.scm").write_text("(DEFINE + *)")
    assert assert_same_at_every_level(f'(define (f) (+ 2 3)) ({way} "loud") (f)', fold_case=True)[0] == "6"


@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_session_that_goes_form_by_form_allows_any_redefinition(level):
    session = open_session(Settings(level=level), Streams(StringIO(), StringIO(), StringIO()))

    def value(text):
        runs = [session.evaluate(*form) for form in read_all(Source("prompt", text))]
        return with_text(runs[-1]).text

    assert value("(define (f n) (if (= n 0) 1 (+ n (f (- n 1))))) (define g f) (f 4)") == "11"
    assert value("(define + *) (f 4)") == "24"
    assert value("(define (f . rest) 10) (g 4)") == "40"
