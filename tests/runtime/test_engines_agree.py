"""The fast engine leaves a run just as the step engine does, and the modes mean the same."""

from io import StringIO
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import schemec
from runtime.fast.engine import FastEngine
from runtime.fast.translator import Translator
from runtime.reader import read_all
from runtime.source import Source
from tests.generated_programs import programs
from toolchain.running import open_session
from toolchain.settings import LEVELS, MODES, Settings
from toolchain.streams import Streams

ENOUGH_STEPS = 40_000


def everything(result):
    error = result.error and (result.error.message, result.error.line, result.error.column)
    return result.text, result.output, error, result.pushes, result.max_depth, result.instructions


def assert_engines_agree(program, patience=0, **options):
    with patch.object(FastEngine, "patience", patience):
        fast = schemec.run(program, engine="fast", **options)
    assert everything(fast) == everything(schemec.run(program, engine="step", **options))


@given(programs(), st.sampled_from(MODES), st.sampled_from(LEVELS), st.sampled_from([0, 0, 60, 400]))
def test_on_value_output_error_and_every_count(program, mode, level, patience):
    assert_engines_agree(program, patience, mode=mode, level=level, max_steps=ENOUGH_STEPS)


@given(programs(effects=False))
def test_the_modes_give_one_value_where_operand_order_does_not_matter(program):
    comparison = schemec.compare(program, max_steps=50 * ENOUGH_STEPS)
    assume(not comparison.interpreted.error)
    assert comparison.agree
    assert comparison.compiled.text == comparison.mixed.text == comparison.interpreted.text


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("limit", [{"max_steps": 12_345}, {"max_stack": 700}], ids=["steps", "stack"])
def test_at_a_limit(mode, limit):
    program = "(define (deeper n) (+ n (deeper (+ n 1)))) (deeper 0)"
    assert_engines_agree(program, mode=mode, **limit)
    assert schemec.run(program, mode=mode, **limit).error


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "case", sorted((Path(__file__).parent / "surprises").glob("*.scm")), ids=lambda path: path.stem
)
def test_when_hot_code_meets_a_surprise(case, mode):
    assert_engines_agree(case, mode=mode)


def test_names_and_strings_never_become_python_source():
    program = r"""(define (|f")\n| |n;import os|) (if (= |n;import os| 0) "\"\"\"{0}" (|f")\n| (- |n;import os| 1))))"""
    assert schemec.run(program, r'(|f")\n| 2000)').value == '"""{0}'


def test_a_session_goes_on_after_an_interrupt_in_the_middle_of_translating():
    streams = Streams(StringIO(), StringIO(), StringIO())
    session = open_session(Settings(), streams)
    define, call = read_all(Source("test", "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1))))) (sum 500)"))
    session.evaluate(*define)
    with patch.object(Translator, "_branch", side_effect=KeyboardInterrupt):
        assert isinstance(session.evaluate(*call).stop, KeyboardInterrupt)
    assert session.evaluate(*call).value == 125_250


def test_when_the_profile_is_cleared_of_code_that_ran_once():
    program = "(do ((i 0 (+ i 1)) (sum 0 (+ sum (eval (list '* i i) user-initial-environment)))) ((= i 60) sum))"
    with patch("runtime.fast.hot._SPARE_POINTS", 50):
        assert_engines_agree(program, mode="interpreted")
