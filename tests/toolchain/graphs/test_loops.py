"""Dominators and natural loops."""

import pytest

from tests.folders import ROOT
from tests.toolchain.analysis.analysing import analysed_from
from toolchain.linker.settings import LEVELS

MACHINES = ROOT / "programs/machines"
FLOWS = ROOT / "tests/toolchain/analysis/flows"


@pytest.mark.parametrize("level", LEVELS)
def test_iteration_is_a_loop_and_recursion_is_not(level):
    analysed = analysed_from(FLOWS / "loops.scm", level)
    assert {each.name: len(analysed.loops(each)) for each in analysed.procedures if each.span and each.code} == {
        "count-down": 1,
        "sum": 0,
    }


def test_the_loop_and_dominators_of_gcd():
    analysed = analysed_from(MACHINES / "gcd.rm")
    [machine] = analysed.procedures
    assert analysed.loops(machine) == [(0, {0, 1})]
    assert analysed.dominators(machine) == {1: 0, 2: 0}
