"""At -O2 the stack is used no more than by the book's hand-designed machines."""

from pathlib import Path
from statistics import mean

import pytest
from hypothesis import given, settings

import schemec
from tests.folders import PROGRAMS
from tests.scoped_programs import scoped_programs


def stack_use(name, call):
    result = schemec.compare(PROGRAMS / name, call, level=2).forms[-1]["optimised"]
    return result.pushes, result.max_depth


@pytest.mark.parametrize("n", [1, 2, 5, 30])
def test_recursive_factorial_matches_figure_5_11(n):
    assert stack_use("factorial.scm", f"(factorial {n})") == (2 * n - 2, 2 * n - 2)


@pytest.mark.parametrize(("n", "next_fibonacci"), [(1, 1), (2, 2), (10, 89)])
def test_fibonacci_matches_figure_5_12_without_its_needless_save(n, next_fibonacci):
    definition = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))"
    result = schemec.run(definition, f"(fib {n})", level=2)
    assert (result.pushes, result.max_depth) == (3 * next_fibonacci - 3, 2 * n - 2)


def test_iterative_factorial_and_gcd_use_no_stack():
    assert stack_use("factorial-iterative.scm", "(factorial 30)") == (0, 0)
    assert stack_use("gcd.scm", "(euclid 1071 462)") == (0, 0)


def test_a_program_keeps_the_gain_when_it_loads_a_file():
    assert (
        schemec.compare(f'(load "{PROGRAMS / "factorial.scm"}") (factorial 9)', level=2).forms[-1]["optimised"].pushes
        == 16
    )


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("before", ["", "eval"])
def test_tail_calls_take_no_stack(before, level):
    program = """(define (ping n) (cond ((= n 0) 'done) (else (apply pong (list (- n 1))))))
                 (define (pong n) (let ((next ping)) (or #f (and #t (next n)))))"""
    short, long = [schemec.run(before, program, f"(ping {n})", level=level) for n in (5, 500)]
    assert (long.text, long.max_depth) == ("done", short.max_depth)


def test_a_loop_saves_once_what_it_never_looks_at():
    each = "(define (each f items done) (if (null? items) done (begin (f (car items)) (each f (cdr items) done))))"
    pushes = [schemec.run(each, f"(each - (iota {n}) 'done)", level=2).pushes for n in (0, 1, 10)]
    assert pushes == [0, 2 + 2, 2 + 2 * 10]


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("before", ["", "eval"])
def test_no_call_pushes_more_than_at_level_0(before, level):
    compared = schemec.compare(before, Path(__file__).parent / "cases/many-live-values.scm", level=level)
    assert [form for form in compared.forms if form["optimised"].pushes > form["compiled"].pushes] == []


@settings(max_examples=settings().max_examples // 5)
@given(scoped_programs())
def test_no_generated_program_pushes_more_than_at_level_0(program):
    plain, optimised = [schemec.run(program, level=level, seed=1) for level in (0, 2)]
    assert optimised.pushes <= plain.pushes


def test_the_benchmark_programs_push_far_less():
    ratios = []
    for program in sorted((PROGRAMS / "benchmarks").glob("*.scm")):
        plain, optimised = schemec.run(program), schemec.run(program, level=2)
        assert (optimised.output, optimised.error) == (plain.output, None)
        ratios.append(optimised.pushes / plain.pushes)
    assert max(ratios) <= 1
    assert mean(ratios) <= 0.4
