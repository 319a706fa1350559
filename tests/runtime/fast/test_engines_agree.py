"""The fast engine leaves a run just as the step engine does, and the modes mean the same."""

from io import StringIO
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import schemec
from runtime.data.source import Source
from runtime.fast.engine import FastEngine
from runtime.fast.translator import Translator
from runtime.fast.unit import Unit
from runtime.machine.machine import Machine
from runtime.text.files import read_source
from runtime.text.reader import read_all
from tests.generated_programs import programs
from toolchain.linker.running import open_session
from toolchain.linker.settings import LEVELS, MODES, Settings
from toolchain.linker.streams import Streams

ENOUGH_STEPS = 40_000
SURPRISES = Path(__file__).parent / "surprises"


def everything(result):
    error = result.error and (result.error.message, result.error.line, result.error.column)
    error = error and (*error, [str(each) for each in result.error.callers])
    return result.text, result.output, error, result.pushes, result.max_depth, result.instructions


def assert_engines_agree(program, warm_up=0, **options):
    with patch.object(FastEngine, "warm_up", warm_up):
        fast = schemec.run(program, engine="fast", **options)
    assert everything(fast) == everything(schemec.run(program, engine="step", **options))


@given(programs(), st.sampled_from(MODES), st.sampled_from(LEVELS), st.sampled_from([0, 0, 60, 400]))
def test_on_value_output_error_and_every_count(program, mode, level, warm_up):
    assert_engines_agree(program, warm_up, mode=mode, level=level, max_steps=ENOUGH_STEPS)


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
@pytest.mark.parametrize("case", sorted(SURPRISES.glob("*.scm")), ids=lambda path: path.stem)
def test_when_hot_code_meets_a_surprise(case, mode):
    assert_engines_agree(case, mode=mode)


@pytest.mark.parametrize("case", ["closures-and-records", "generators", "handlers", "many-callees"])
def test_when_the_code_of_the_highest_level_meets_a_surprise(case):
    assert_engines_agree(SURPRISES / f"{case}.scm", level=3)


@pytest.mark.parametrize("limit", [30, 150, 240])
def test_when_a_continuation_brings_back_a_stack_that_is_near_the_limit(limit):
    assert_engines_agree(SURPRISES / "generators.scm", max_stack=limit, level=2)


def test_a_label_from_another_machine_is_a_fault(engine):
    assert "belongs to another machine" in schemec.run(SURPRISES / "foreign-label.scm", engine=engine).error.message


def test_when_an_evaluator_forgets_to_save_a_register():
    program, evaluator = SURPRISES / "evaluators" / "forgotten.scm", SURPRISES / "evaluators" / "forgetful.rm"
    assert_engines_agree(program, evaluator=evaluator)
    assert schemec.run(program, evaluator=evaluator).error.message == "unbound variable: n"


def test_when_an_operation_changes_the_expression_in_hand(engine):
    controller, ops, program = (
        str(SURPRISES / "evaluators" / name) for name in ("counting.rm", "counting.scm", "counted.scm")
    )
    settings = Settings(engine=engine, evaluator=controller, ops=(read_source(ops),))
    session = open_session(settings, Streams(StringIO(), StringIO(), StringIO()))
    runs = [session.evaluate(*form) for form in read_all(read_source(program))]
    assert runs[-1].value == 50 * sum(range(6))


@pytest.mark.parametrize("memory", [None, "stop-and-copy"])
def test_when_a_replaced_operation_of_a_built_in_evaluator_changes_an_expression(engine, memory):
    ops, program = (read_source(str(SURPRISES / "evaluators" / name)) for name in ("raising.scm", "raised.scm"))
    settings = Settings(engine=engine, mode="interpreted", ops=(ops,), memory=memory)
    session = open_session(settings, Streams(StringIO(), StringIO(), StringIO()))
    runs = [session.evaluate(*form) for form in read_all(program)]
    assert runs[-1].value == sum(range(1, 101))


def calls_of(kind, method, program):
    with patch.object(kind, method, autospec=True, side_effect=getattr(kind, method)) as spy:
        assert not schemec.run(program).error
    return spy.call_count


def test_a_loop_stays_translated_when_an_inline_form_is_not_made_for_its_arguments():
    assert calls_of(Unit, "run", "(do ((x 0. (+ x 1))) ((> x 5000)) (even? x) (remainder x 3) (/ x 0.))") < 500


@pytest.mark.parametrize(
    "body",
    [
        "(call/cc (lambda (k) (dynamic-wind list (lambda () (k n)) list)))",
        "(guard (e ((number? e) e)) (raise n))",
        '(guard (e (#t (condition/report-string e))) (error "no" n))',
    ],
)
def test_a_loop_stays_translated_through_continuations_and_handlers(body):
    assert calls_of(Unit, "run", f"(do ((n 0 (+ n 1))) ((= n 2000)) {body})") < 500


def test_a_global_that_is_defined_again_and_again_discards_the_translations_once():
    assert calls_of(Translator, "__init__", SURPRISES / "redefinitions.scm") < 5


def test_many_short_forms_add_up_to_a_run_that_is_worth_translating():
    program = "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))" + "(sum 15)" * 200
    assert calls_of(Machine, "step", program) < schemec.run(program).instructions / 3


def test_a_long_body_that_forks_at_every_call_is_not_translated_from_every_instruction():
    names = [f"g{number}" for number in range(40)]
    definition = f"(define (f {' '.join(names)}) {' '.join(f'({name} 1)' for name in names)})"
    program = definition + "(do ((i 0 (+ i 1))) ((= i 15)) (apply f (make-list 40 (if (odd? i) + -))))"
    assert_engines_agree(program, warm_up=800)
    assert calls_of(Translator, "_instruction", program) < 10_000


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
    with patch("runtime.fast.hot._SPARE_POINTS", 300), patch("gc.collect"):
        assert_engines_agree(program, mode="interpreted")


def count_translations(monkeypatch):
    """A list that gains an item for each translation, and fails the test when there have been very many."""
    translations, translate = [], Translator.translate

    def counted(translator, starts):
        translations.append(starts)
        assert len(translations) < 100
        translate(translator, starts)

    monkeypatch.setattr(Translator, "translate", counted)
    return translations


@pytest.mark.parametrize("limit", [{"max_stack": 12}, {"max_stack": 30}, {"max_steps": 9000}], ids=str)
def test_nothing_is_translated_while_a_limit_is_too_near_to_run_it(monkeypatch, limit):
    translations = count_translations(monkeypatch)
    program = "(define (bounce f n) (apply f (list f n))) (bounce (lambda (f n) (or (= n 0) (bounce f (- n 1)))) 100)"
    assert_engines_agree(program, mode="interpreted", **limit)
    assert 0 < len(translations) < 20


def test_a_loop_that_outgrows_its_unit_is_not_translated_for_ever(monkeypatch):
    monkeypatch.setattr("runtime.fast.hot._SPARE_LINES", 0)
    translations = count_translations(monkeypatch)
    steps = " ".join(f"(if (= (remainder n 6) {case}) (set! total (+ total (* n {case}))))" for case in range(6))
    assert_engines_agree(f"(define total 0) (do ((n 0 (+ n 1))) ((= n 300) total) {steps} (call/cc list))")
    assert translations
