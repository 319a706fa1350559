"""With a collection after every allocation, native code still agrees with the step engine."""

from pathlib import Path

import pytest

import schemec
from tests.folders import ROOT
from tests.native import CONFIGURATIONS, needs_compiler, observed, sample

pytestmark = needs_compiler

EVALUATORS = ROOT / "tests/runtime/evaluator/evaluators"


def assert_same(monkeypatch, program, **options):
    expected = observed(schemec.run(program, engine="step", **options))
    monkeypatch.setenv("SCHEMEC_STRESS", "1")
    assert observed(schemec.run(program, engine="native", **options)) == expected


@pytest.mark.parametrize(("mode", "level"), sample(CONFIGURATIONS, 2))
def test_data_and_control(monkeypatch, mode, level):
    assert_same(monkeypatch, Path(__file__).with_name("survivors.scm"), mode=mode, level=level)


@pytest.mark.parametrize(
    "evaluator",
    sample(
        ["lazy", "no-tail", *(EVALUATORS / f"{name}.rm" for name in ("derived", "constructors", "swapped-restores"))], 3
    ),
    ids=str,
)
def test_evaluators(monkeypatch, evaluator):
    assert_same(monkeypatch, EVALUATORS / "derived-forms.scm", mode="interpreted", evaluator=evaluator)
