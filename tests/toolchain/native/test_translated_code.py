"""Translated code agrees with the step engine where it leaves its common path."""

from pathlib import Path

import pytest

import schemec
from tests.native import CONFIGURATIONS, needs_compiler, observed, sample
from toolchain.native.planning import plan, routines

pytestmark = needs_compiler
PROGRAMS = Path(__file__).parent / "programs"
FIBONACCI = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (display (map fib '(3 9))) (car (fib 5))"


def assert_agrees(program, **options):
    native = observed(schemec.run(program, engine="native", **options))
    assert native == observed(schemec.run(program, **options))
    return native


@pytest.mark.parametrize(("mode", "level"), sample(CONFIGURATIONS, 2))
@pytest.mark.parametrize("name", ["constants", "variables", "loads", "late-syntax-error"])
def test_a_program_has_the_same_result(name, mode, level):
    assert assert_agrees(PROGRAMS / f"{name}.scm", mode=mode, level=level)[1]


@pytest.mark.parametrize("level", [3, *sample([0, 1, 2], 1)])
def test_inline_operations_agree_with_the_primitives(level):
    assert assert_agrees(PROGRAMS / "inline-operations.scm", level=level)[2] is None


@pytest.mark.parametrize(("mode", "level"), sample(CONFIGURATIONS, 2))
def test_code_may_be_cut_into_routines_anywhere(mode, level, monkeypatch):
    monkeypatch.setattr(routines, "LARGEST_ROUTINE", 3)
    assert assert_agrees(FIBONACCI, mode=mode, level=level)[1] == "(2 34)"


@pytest.mark.parametrize(("mode", "level"), sample(CONFIGURATIONS, 2))
@pytest.mark.parametrize("share", [0, 1])
def test_it_makes_no_difference_which_code_is_stepped(mode, level, share, monkeypatch):
    monkeypatch.setattr(
        plan, "hot_code", lambda image, conventions, code, _: {each for each in code if each.instruction and share}
    )
    assert assert_agrees(FIBONACCI, mode=mode, level=level)[1] == "(2 34)"


@pytest.mark.parametrize("level", [3, *sample([0, 1, 2], 0)])
def test_continuations_are_whole_at_any_depth(level):
    assert assert_agrees(PROGRAMS / "continuations.scm", level=level)[2] is None


@pytest.mark.parametrize(("mode", "level"), sample(CONFIGURATIONS, 1))
def test_limits_stop_a_block_at_any_instruction(mode, level):
    for steps in range(1100, 1112):
        assert_agrees(FIBONACCI, mode=mode, level=level, max_steps=steps)
    for entries in range(8):
        assert_agrees(FIBONACCI, mode=mode, level=level, max_stack=entries)
