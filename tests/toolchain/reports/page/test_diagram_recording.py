"""What is recorded for the environment diagram: the objects, their changes, and the calls in progress."""

from itertools import groupby
from pathlib import Path

import pytest

from runtime.text.files import read_source
from tests.folders import PROGRAMS, ROOT
from tests.toolchain.reports.page.test_recording import studied
from toolchain.linker.results import Run
from toolchain.linker.settings import MEMORIES
from toolchain.reports.memory_cells import cell_text
from toolchain.reports.page import heap_recording
from toolchain.reports.page.diagram import history
from toolchain.reports.page.diagram.recording import DiagramRecording
from toolchain.reports.page.recording import Recording, value_text

SITUATIONS = Path(__file__).with_name("situations")
OPERATIONS = ROOT / "tests/toolchain/linker/operations"
FACTORIAL = "(define (factorial n) (if (= n 1) 1 (* n (factorial (- n 1))))) (factorial 3)"
WAYS = {
    "compiled": {},
    "O1": {"level": 1},
    "O2": {"level": 2},
    "O3": {"level": 3},
    "interpreted": {"evaluator": "standard"},
    "lazy": {"evaluator": "lazy"},
    "stop-and-copy": {"memory": "stop-and-copy", "heap": 70},
    "mark-sweep": {"memory": "mark-sweep", "heap": 70, "evaluator": "standard"},
}


def diagram_of(source, **options):
    return studied(source, known_result=Run(), **options).recording.diagram


def parts(diagram, number, step=10**9):
    found = []
    for write in diagram.history.objects[number].writes:
        if write.step <= step:
            found[write.position : None if write.content is None else write.position + 1] = (
                [] if write.content is None else [(write.label, write.content)]
            )
    return found


def picture(diagram, step=10**9):
    """All that the global frame leads to, with the objects numbered in the order in which they are reached."""
    order, lines = [0], []
    for number in order:
        own = parts(diagram, number, step)
        order += dict.fromkeys(each for _, each in own if isinstance(each, int) and each not in order)
        shown = [(label, order.index(each) if isinstance(each, int) else each) for label, each in own]
        lines.append((diagram.history.objects[number].kind, *shown))
    return lines


def calls_over_time(diagram):
    """The variables of the calls in progress, outermost first, each time that those change."""
    for step, frame in diagram.latest_calls:
        chain = []
        while frame is not None:
            chain.insert(0, " ".join(f"{name}={value}" for name, value in parts(diagram, frame, step)[1:]))
            frame = diagram.callers.get(frame)
        yield chain


@pytest.mark.parametrize("way", ["compiled", "O1", "O2", "interpreted", "stop-and-copy"])
def test_two_procedures_from_one_lambda_have_a_frame_each(way):
    assert picture(diagram_of(SITUATIONS / "withdraw.scm", **WAYS[way])) == [
        ("frame", ("environment", "()"), ("make-withdraw", 1), ("w1", 2), ("w2", 3)),
        ("procedure", ("environment", 0)),
        ("procedure", ("environment", 4)),
        ("procedure", ("environment", 5)),
        ("frame", ("environment", 0), ("balance", "70")),
        ("frame", ("environment", 0), ("balance", "100")),
    ]


@pytest.mark.parametrize("files", ["extend", "lookup"])
def test_a_users_operations_give_the_same_picture(files):
    program, ops = SITUATIONS / "withdraw.scm", (read_source(str(OPERATIONS / f"{files}.scm")),)
    assert picture(diagram_of(program, evaluator="standard", ops=ops)) == picture(diagram_of(program))


def test_a_flat_closure_has_its_free_variables_and_an_assigned_one_is_in_a_box():
    diagram = diagram_of(SITUATIONS / "account.scm", level=3)
    assert picture(diagram) == [
        ("frame", ("environment", "()"), ("make-account", 1), ("acc", 2), ("joint", 2)),
        ("procedure",),
        ("procedure", ("deposit", 3), ("withdraw", 4)),
        ("procedure", ("balance-box", 5)),
        ("procedure", ("balance-box", 5)),
        ("pair", ("", "30"), ("", "()")),
    ]
    assert [each.facts for each in diagram.history.objects if each.kind == "pair"] == [{"role": "box"}]


@pytest.mark.parametrize("way", ["compiled", "O3", "interpreted"])
def test_a_procedure_has_its_parameters_and_its_body_as_they_were_written(way):
    facts = diagram_of("(define (f x . rest)\n  (let ((y x))\n    y))", **WAYS[way]).history.objects[1].facts
    assert facts.items() >= {"name": "f", "parameters": "(x . rest)", "body": "(let ((y x)) y)"}.items()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", ["account", "pairs", "queue", "stream", "structures"])
def test_no_change_is_missed(name, way, monkeypatch):
    """Looking again at every object, every register and every cell after each instruction finds nothing more."""
    record_step = Recording._record_step

    def record_and_check(recording, address):
        record_step(recording, address)
        past, machine = recording.diagram.history, recording._machine
        counts = [len(each.writes) for each in past.objects]
        if len(recording.steps) % 5 == 0 or not address:
            past.look_again(range(len(counts)), at_texts=True)
            assert [len(each.writes) for each in past.objects] == counts
            for register in {"val", "argl", "env", "proc"} & set(recording._last_texts):
                assert recording._last_texts[register].endswith(
                    value_text(recording.diagram._view(machine.registers[register]))
                )
            if isinstance(recording, heap_recording.HeapRecording):
                assert recording._texts == [
                    [*map(cell_text, each[:70])] for each in (machine.heap.cars, machine.heap.cdrs)
                ]

    monkeypatch.setattr(Recording, "_record_step", record_and_check)
    study = studied(SITUATIONS / f"{name}.scm", known_result=Run(), **WAYS[way])
    assert study.recorded.stop is None and study.recording.diagram.cut_at is None


@pytest.mark.parametrize("memory", MEMORIES)
@pytest.mark.parametrize("name", ["sqrt", "queue", "structures"])
def test_objects_keep_their_identity_through_collections_and_none_is_kept_alive(name, memory):
    def story(study):
        diagram = study.recording.diagram
        steps = sorted({write.step for each in diagram.history.objects for write in each.writes})
        return [each for each, _ in groupby(picture(diagram, step) for step in steps)]

    def frames(study):
        return sum(each.kind == "frame" for each in study.recording.diagram.history.objects)

    program = SITUATIONS / f"{name}.scm"
    plain, collected = (studied(program, known_result=Run(), **way) for way in ({}, {"memory": memory, "heap": 48}))
    assert collected.recorded.gc["collections"] > 0
    assert (story(collected), frames(collected)) == (story(plain), frames(plain))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DiagramRecording, "number_in", lambda *_: None)
        assert studied(program, known_result=Run(), memory=memory, heap=48).recorded.gc == collected.recorded.gc


@pytest.mark.parametrize("way", ["compiled", "O1", "interpreted", "stop-and-copy"])
def test_a_call_waits_even_if_nothing_points_at_its_frame(way):
    three, two, one = ["n=3"], ["n=3", "n=2"], ["n=3", "n=2", "n=1"]
    assert list(calls_over_time(diagram_of(FACTORIAL, **WAYS[way]))) == [three, two, one, two, three, []]


@pytest.mark.parametrize(("evaluator", "deepest"), [(None, 1), ("standard", 1), ("no-tail", 4)])
def test_a_tail_call_takes_its_callers_place(evaluator, deepest):
    options = {"evaluator": evaluator} if evaluator else {}
    diagram = diagram_of("(define (f n) (if (= n 0) 0 (f (- n 1)))) (+ 1 (f 3))", **options)
    assert max(map(len, calls_over_time(diagram))) == deepest


def test_an_escape_ends_the_calls_that_it_leaves():
    program = (
        "(define (f n k) (if (= n 0) (k 0) (+ 1 (f (- n 1) k)))) (define (g x) x) (g (call/cc (lambda (k) (f 2 k))))"
    )
    assert list(calls_over_time(diagram_of(program)))[-3:] == [[], ["x=0"], []]


def test_the_library_is_shown_by_name_alone():
    diagram = diagram_of("(define m map) (define k (call/cc values)) (define l (map - '(1)))")
    assert [each.kind for each in diagram.history.objects].count("frame") == 1
    assert dict(parts(diagram, 0))["m"] == "#[library map]"


def test_a_long_list_is_recorded_only_in_part():
    diagram = diagram_of("(define l (make-list 5000 0))")
    assert len(diagram.history.objects) == 1 + history.MOST_AT_ONCE
    assert parts(diagram, history.MOST_AT_ONCE)[1] == ("", "\N{HORIZONTAL ELLIPSIS}")


def test_too_much_data_ends_the_diagram_but_not_the_player(monkeypatch):
    monkeypatch.setattr(history, "MOST_WORK", 100)
    study = studied("(define (f n) (if (> n 0) (f (- n 1)))) (f 20)", known_result=Run())
    assert 0 < study.recording.diagram.cut_at < len(study.recording.steps) == study.recorded.counts.instructions + 1


def test_a_machines_lists_are_recorded_and_a_machine_of_numbers_has_none():
    assert diagram_of(PROGRAMS / "machines/gcd.rm", inputs={"a": 4, "b": 2}).history.objects == []
    diagram = diagram_of("(controller (assign exp (const (1))) (perform (op set-cdr!) (reg exp) (reg exp)))")
    assert (diagram.registers, parts(diagram, 0, 1), parts(diagram, 0, 2)) == (
        {"exp": [(1, 0)]},
        [("", "1"), ("", "()")],
        [("", "1"), ("", 0)],
    )
