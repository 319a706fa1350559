"""The checker is silent on right machines in any style, finds most slips, and takes no notice of unused labels."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from runtime.evaluator.controllers import controller_source
from runtime.machine.instructions import Label
from runtime.text.files import source_from_text
from runtime.text.reader import read_all
from tests.folders import ROOT
from tests.generated_controllers import structured_controllers, wild_controllers
from tests.toolchain.analysis.mutation import SOLUTIONS, findings_of, run, statements_in, trials
from toolchain.notations.controllers import read_controller

FOLDERS = [
    ROOT / "programs/machines",
    ROOT / "programs/memory",
    ROOT / "runtime/memory",
    ROOT / "tests/toolchain/analysis",
]
ALL_MACHINES = [path for folder in FOLDERS for path in sorted(folder.rglob("*.rm"))]


def assert_unused_labels_change_nothing(statements, positions):
    """Only a hint may differ, because it can name the nearest label."""
    expected = [finding[:4] for finding in findings_of(statements)]
    for position in positions:
        labelled = (*statements[:position], Label("a-remark"), *statements[position:])
        assert [finding[:4] for finding in findings_of(labelled)] == expected, position


@pytest.mark.parametrize("path", SOLUTIONS, ids=lambda path: path.stem)
def test_a_right_solution_gets_no_finding(path):
    statements = statements_in(path)
    assert run(path, statements)[0] == re.search(r" leaves (.*) in \w+$", path.read_text(), re.MULTILINE)[1]
    assert findings_of(statements) == []


def test_most_mutants_with_a_wrong_result_are_caught():
    caught = [is_caught for _, _, is_caught in trials(every=11)]
    assert len(caught) > 200
    assert sum(caught) / len(caught) > 0.64


@pytest.mark.parametrize("path", ALL_MACHINES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_an_unused_label_at_any_position_changes_no_finding(path):
    statements = statements_in(path)
    assert_unused_labels_change_nothing(statements, range(len(statements) + 1))


def test_unused_labels_all_through_the_evaluator_bring_no_finding():
    statements = read_controller(read_all(controller_source("standard"))).statements
    labelled = [each for index, statement in enumerate(statements) for each in (Label(f"remark-{index}"), statement)]
    assert findings_of(labelled) == []


@settings(max_examples=settings().max_examples // 2)
@given(st.one_of(structured_controllers(), wild_controllers()), st.data())
def test_an_unused_label_changes_no_finding_in_a_generated_machine(text, data):
    statements = read_controller(read_all(source_from_text("text", text))).statements
    assert_unused_labels_change_nothing(statements, data.draw(st.sets(st.integers(0, len(statements)), max_size=3)))
