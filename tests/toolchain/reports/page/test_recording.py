"""What the report records of a run, and how it keeps the run short."""

import os
import re
from io import StringIO
from itertools import groupby
from pathlib import Path

import pytest

from runtime.text.files import read_source, source_from_text
from tests.folders import PROGRAMS, ROOT
from toolchain.analysis.from_source import reported_in
from toolchain.linker.results import Run
from toolchain.linker.settings import MEMORIES, Settings
from toolchain.reports.page import recording, time_limits
from toolchain.reports.page.sections import player
from toolchain.reports.page.study import Study
from toolchain.syntax.programs import read_program


def studied(source, inputs=None, known_result=None, **options):
    source = read_source(str(source)) if isinstance(source, Path) else source_from_text("test", source)
    program, settings = read_program([source], warnings=StringIO()), Settings(**options)
    analysed, controller, forms, machine = reported_in(
        program, settings, StringIO(), of_evaluator="evaluator" in options
    )
    study = Study(analysed, settings, program, controller, forms, machine, inputs or {}, known_result=known_result)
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
    monkeypatch.setattr(recording, "MOST_PLAYED", 10)
    monkeypatch.setattr(recording, "MOST_COUNTED", 100)
    study = studied(PROGRAMS / "machines/fibonacci.rm", {"n": 10})
    assert (len(study.recording.steps), sum(study.counts.values())) == (11, 100)
    assert study.result.registers["val"] == 55


def test_numbers_that_grow_without_end_are_stopped_by_the_clock(monkeypatch):
    monkeypatch.setattr(time_limits, "_TIMEOUT", 0.1)
    monkeypatch.setattr(time_limits, "_LATER_TIMEOUT", 0.1)
    study = studied("(define (f n) (f (* n n))) (f 3)")
    assert {run.error.message for run in study.compared.totals.values()} == {"stopped after 0.1 seconds"}


def test_a_pipe_that_stays_open_gives_what_it_has_and_then_ends(monkeypatch):
    monkeypatch.setattr(time_limits, "_INPUT_TIMEOUT", 0.01)
    reading, writing = os.pipe()
    with open(reading) as source, open(writing, "w") as sink:
        print("one", file=sink, flush=True)
        ready = time_limits.ReadyInput(source)
        assert [ready.readline(), ready.readline()] == ["one\n", ""]


def test_the_stack_is_whole_when_a_continuation_has_frozen_its_bottom():
    study = studied("(define (f n) (if (= n 0) (call/cc (lambda (k) (k 0))) (+ (f (- n 1)) 1))) (f 80)")
    steps = study.recording.steps
    assert study.recorded.value == 80 and [step.depth for step in steps[1:]] == study.recording.depths
    assert all(len(stack_at(study, step)) == step.depth for step in steps[::7])
    assert {register for register, _ in stack_at(study, max(steps, key=lambda step: step.depth))} >= {"proc", "argl"}


@pytest.mark.parametrize("memory", MEMORIES)
@pytest.mark.parametrize("level", [0, 2])
def test_over_vector_memory_the_statements_and_the_stacks_are_those_of_ordinary_memory(memory, level):
    program = (
        "(define (f n) (if (= n 0) (call/cc (lambda (k) (* 2 (k 0)))) (+ (f (- n 1)) (car (list n))))) (f 5) (f 5)"
    )
    plain, lowered = (
        studied(program, level=level),
        studied(program, level=level, memory=memory, heap=70),
    )

    def stacks(study):
        seen = (
            [(name, re.sub(r"^[pvc]\d+ ", "", text)) for name, text in stack_at(study, step)]
            for step in study.recording.steps
        )
        return [stack for stack, _ in groupby(seen)]

    recorded = lowered.recording
    assert lowered.counts == plain.counts and stacks(lowered) == stacks(plain)
    assert sum(lowered.work.values()) + recorded.outside()[0] == lowered.recorded.counts.instructions
    assert recorded.steps[-1].pushes == lowered.recorded.counts.pushes
    first = recorded.history[0]
    assert recorded.in_use[recorded.collection_at] == first.before
    assert len(recorded.collection.steps) - 1 == first.instructions


def test_a_wrong_input_is_the_fault_of_the_evaluator_as_in_any_other_run():
    evaluator = ROOT / "tests/runtime/evaluator/evaluators/swapped-restores.rm"
    error = studied("(if 1 2 3)", evaluator=str(evaluator)).recorded.error
    assert (Path(error.file), error.line) == (evaluator, 8)


def test_a_procedure_is_named_as_the_machines_tests_find_it():
    def in_proc(**options):
        steps = studied("(define (f x) (car x)) (f '(1))", **options).recording.steps
        return [step.changes["proc"] for step in steps if "proc" in step.changes]

    assert in_proc() == ["#[compiled-procedure f]", "#[primitive-procedure car]"]
    assert in_proc(evaluator="standard") == ["#[compound-procedure f]", "#[primitive-procedure car]"]


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("(define (f) (f)) (f)", {}),
        ("(define (f) (f)) (f)", {"evaluator": "standard"}),
        ("(controller a (goto (label a)))", {}),
    ],
)
def test_with_a_known_result_the_run_goes_no_further_than_the_player(monkeypatch, source, options):
    monkeypatch.setattr(recording, "MOST_PLAYED", 50)
    known = Run(7)
    study = studied(source, known_result=known, **options)
    assert (study.result, study.compared) == (known, None)
    assert (len(study.recording.steps), study.recorded.counts.instructions) == (51, 51)


@pytest.mark.parametrize("options", [{}, {"evaluator": "standard"}, {"memory": "mark-sweep", "heap": 50}])
def test_the_steps_by_expression_pass_over_operands_that_are_atoms_and_branches_that_are_not_taken(options):
    study = studied("(begin (if (< 1 2) 3 (car 4)) (- (* 5 6)))", known_result=Run(), **options)
    pieces = study.sources.data()[0]["texts"]
    expressions = ["".join(pieces[first : last + 1]) for _, (first, last) in player.data(study)["expressions"]]
    assert [each for each in expressions if not each.startswith(("(begin", "(if"))] == [
        *["(< 1 2)", "3"],
        *["(- (* 5 6))", "(* 5 6)", "(- (* 5 6))"],
    ]
