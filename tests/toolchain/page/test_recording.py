"""What the report records of a run, and how it keeps the run short."""

import os
from io import StringIO
from pathlib import Path

import pytest

from runtime.files import read_source, source_from_text
from toolchain.analysis.loading import reported_in
from toolchain.page import patience, recording
from toolchain.page.study import Study
from toolchain.programs import read_program
from toolchain.settings import Settings

PROGRAMS = Path(__file__).parents[3] / "programs"


def studied(source, inputs=None, **options):
    source = read_source(str(source)) if isinstance(source, Path) else source_from_text("test", source)
    program, settings = read_program([source], warnings=StringIO()), Settings(**options)
    analysed, controller, forms = reported_in(program, settings, StringIO())
    study = Study("test", analysed, settings, program, controller, forms, inputs or {})
    study.run(StringIO())
    return study


def stack_at(study, step):
    entries, at = [], step.top
    while at >= 0:
        at, register, value = study.recording.entries[at]
        entries.append((register, value))
    return entries


@pytest.mark.parametrize("level", [0, 1, 2])
def test_the_recording_accounts_for_every_instruction_and_entry_even_with_continuations(level):
    study = studied("(+ 1 (call/cc (lambda (k) (for-each (lambda (x) (* 2 (k x))) '(5)) 0)))", level=level)
    steps, counts = study.recording.steps, study.recorded.counts
    assert study.recorded.value == 6
    assert sum(study.counts.values()) + study.recording.outside()[0] == len(steps) - 1 == counts.instructions
    assert (steps[-1].pushes, max(study.recording.depths)) == counts[:2]
    assert all(len(stack_at(study, step)) == step.depth for step in steps)


def test_a_stack_for_each_register_gives_up_the_right_entry():
    study = studied("(controller (save a) (save b) (restore a))", {"a": 1, "b": 2}, stack="per-register")
    assert stack_at(study, study.recording.steps[-1]) == [("b", "2")]


def test_a_register_changes_when_its_pair_does_and_the_listing_does_not():
    study = studied("(controller (assign x (const (1))) (perform (op set-car!) (reg x) (const 2)))")
    assert [step.changes.get("x") for step in study.recording.steps] == [None, "(1)", "(2)"]
    assert study.analysed.texts[0] == "(assign x (const (1)))"


def test_a_machine_runs_on_to_its_end_when_the_recording_is_full(monkeypatch):
    monkeypatch.setattr(recording, "MOST_STEPS", 10)
    monkeypatch.setattr(recording, "MOST_COUNTED", 100)
    study = studied(PROGRAMS / "machines/fibonacci.rm", {"n": 10})
    assert (len(study.recording.steps), sum(study.counts.values())) == (11, 100)
    assert study.result.registers["val"] == 55


def test_numbers_that_grow_without_end_are_stopped_by_the_clock(monkeypatch):
    monkeypatch.setattr(patience, "_SECONDS", 0.1)
    monkeypatch.setattr(patience, "_SECONDS_AFTERWARDS", 0.1)
    study = studied("(define (f n) (f (* n n))) (f 3)")
    assert {run.error.message for run in study.compared.totals.values()} == {"stopped after 0.1 seconds"}


def test_a_pipe_that_stays_open_gives_what_it_has_and_then_ends(monkeypatch):
    monkeypatch.setattr(patience, "_SECONDS_FOR_INPUT", 0.01)
    reading, writing = os.pipe()
    with open(reading) as source, open(writing, "w") as sink:
        print("one", file=sink, flush=True)
        ready = patience.ReadyInput(source)
        assert [ready.readline(), ready.readline()] == ["one\n", ""]
