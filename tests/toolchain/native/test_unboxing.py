"""Flonums are kept in C doubles, and a wrong guess that a value is one changes nothing."""

import re
import sys

import pytest

from schemec.api.settings import settings_of
from schemec.api.sources import scheme_of
from tests.native import needs_compiler, sample
from tests.toolchain.native.test_translated_code import PROGRAMS, assert_agrees
from toolchain.native.launch import linked_as_run, standalone_c

DECAY = "(define (f x n) (if (= n 0) x (f (+ (* x x) .1) (- n 1)))) (set! g f) (display (g .5 400))"


def routines_of(program):
    settings = settings_of(None, level=3)
    linked = linked_as_run(scheme_of(f"(define g) {program}", fold_case=False), None, settings, sys.stderr)
    return str(standalone_c(linked, settings, statistics=False)).partition("#define COUNTING")[2]


def test_a_loop_goes_round_without_boxing():
    (loop,) = re.findall(r"\nDoubles_f_\d+:.*?LOOP\(Doubles_f_\d+\)", routines_of(DECAY), re.DOTALL)
    assert "real_x = real_tmp" in loop
    assert not re.search(r"^ +reg_\w+ = BOXED", loop, re.MULTILINE)


def test_arithmetic_on_indices_is_not_copied():
    program = "(define (f v i n) (vector-ref v (+ (* i n) (* n n)))) (set! g f) (g (vector .5) 0 0)"
    assert "real_tmp" not in routines_of(program)


def test_a_check_that_inference_has_made_needless_is_left_out():
    code = routines_of("(define (f x) (if (pair? x) (car x) 0)) (set! g f) (map g '(1))")
    assert code.count("IS_PAIR(reg_x)") == 1


@needs_compiler
@pytest.mark.parametrize("level", [3, *sample([1, 2], 0)])
def test_any_numbers_give_the_results_and_counts_of_the_step_engine(level):
    assert assert_agrees(PROGRAMS / "unboxed-flonums.scm", level=level)[2] is None


@needs_compiler
def test_a_limit_stops_the_loop_at_any_instruction():
    for steps in range(1500, 1507):
        assert assert_agrees(f"(define g) {DECAY}", level=3, max_steps=steps)[2]
