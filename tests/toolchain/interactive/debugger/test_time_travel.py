"""Going back restores everything, and going forward again disturbs nothing outside."""

import signal
from collections.abc import Callable
from functools import cache
from io import StringIO
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from runtime.data.environments import bindings
from runtime.data.values import Pair, Promise, Record, Symbol, Unique, Vector
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure
from runtime.memory.views import View
from runtime.operations.pointers import Pointer
from runtime.operations.ports import InputPort, OutputPort
from runtime.operations.primitives.control import Dynamic
from runtime.operations.primitives.tables import HashTable
from runtime.text.files import read_source, source_from_text
from runtime.text.printer import write
from tests.folders import ROOT
from toolchain.compiler.choice import ChosenCompiler
from toolchain.interactive.debugger import snapshots, timeline
from toolchain.interactive.debugger.debugger import Debugger
from toolchain.interactive.debugger.journal import Journal
from toolchain.interactive.debugger.subjects import open_subject
from toolchain.interactive.debugger.views import Views
from toolchain.linker.machines.machine_search import find_machine
from toolchain.linker.running import open_session, run_program
from toolchain.linker.settings import MEMORIES, Settings
from toolchain.linker.streams import Streams
from toolchain.notations.inputs import parse_inputs
from toolchain.notations.recognition import means_a_machine
from toolchain.syntax.programs import read_program

HERE = Path(__file__).parent / "programs"
MACHINES = ROOT / "programs/machines"
GARBAGE = MACHINES.parent / "memory" / "garbage.rm"
OPS = (read_source(str(HERE / "stateful-ops.scm")),)
OPEN_CODING = read_source(str(ROOT / "toolchain/compiler/scheme/open-coding.scm"))
RUNS = {
    "-O0": (HERE / "mutation.scm", [], {}),
    "-O1": (HERE / "mutation.scm", [], {"level": 1, "stack": "checked"}),
    "-O2": (HERE / "mutation.scm", [], {"level": 2}),
    "-O3": (HERE / "mutation.scm", [], {"level": 3}),
    "-O3, mixed": (HERE / "account.scm", [], {"level": 3, "mode": "mixed"}),
    "interpreted": (HERE / "mutation.scm", [], {"mode": "interpreted"}),
    "mixed": (HERE / "mutation.scm", [], {"mode": "mixed", "stack": "per-register"}),
    "lazy": (HERE / "account.scm", [], {"evaluator": "lazy"}),
    "made machines": (HERE / "machines.scm", [], {}),
    "made machines, -O2": (HERE / "machines.scm", [], {"level": 2}),
    "made machines, interpreted": (HERE / "machines.scm", [], {"mode": "interpreted"}),
    "a machine in Scheme": (HERE / "tally.scm", ["n=4"], {}),
    "fibonacci": (MACHINES / "fibonacci.rm", ["n=8"], {"stack": "checked"}),
    "append!": (MACHINES / "append-in-place.rm", ["x=(1 2 3)", "y=(4)"], {}),
    "--ops": (MACHINES / "gcd.rm", ["a=832040", "b=514229"], {"ops": OPS}),
    "a machine, copied": (GARBAGE, [], {"memory": "stop-and-copy", "heap": 7}),
    "a machine, swept": (GARBAGE, [], {"memory": "mark-sweep", "heap": 7}),
    "compiled, copied": (HERE / "holders.scm", [], {"memory": "stop-and-copy", "heap": 64}),
    "-O3, copied": (HERE / "holders.scm", [], {"memory": "stop-and-copy", "heap": 36, "level": 3}),
    "-O2, swept": (HERE / "holders.scm", [], {"memory": "mark-sweep", "heap": 36, "level": 2}),
    "interpreted, copied": (HERE / "holders.scm", [], {"memory": "stop-and-copy", "heap": 160, "mode": "interpreted"}),
}


@pytest.fixture(autouse=True)
def frequent_checkpoints(monkeypatch):
    monkeypatch.setattr(timeline, "CHECKPOINT_INTERVAL", 40)


def debug(source, inputs=(), stdin="", **options):
    source = read_source(str(source)) if isinstance(source, Path) else source_from_text("-e", source)
    output = StringIO()
    journal = Journal(Streams(StringIO(stdin), output, StringIO()))
    program = read_program([source], warnings=output)
    settings = Settings(**options)
    machine = find_machine(program, settings, output) if means_a_machine(program, has_inputs=bool(inputs)) else None
    return Debugger(open_subject(program, settings, parse_inputs(inputs), journal, machine), journal), output


def state(debugger):
    """All that a program could find out, with sharing, by a walk that owes nothing to the debugger's own."""
    machine, session = debugger.subject.current, debugger.subject.session
    if debugger.subject.memory:
        return vector_state(debugger)
    extent = session.context.state(Dynamic).extent
    pending = [*(value for _, value in sorted(machine.registers.items())), *machine.stack.entries]
    for made in debugger.subject.made.all.values():
        pending += [*(value for _, value in sorted(made.machine.registers.items())), *made.machine.stack.entries]
    pending += [session.globals.frame, extent.handlers, *extent.bindings.values()]
    numbers, described = {}, []
    while pending:
        match value := pending.pop():
            case _ if id(value) in numbers:
                described.append(numbers[id(value)])
                continue
            case Symbol() | int():
                described.append(repr(value))
                continue
            case Pair():
                parts = [value.car, value.cdr]
            case Vector():
                parts = value.items
            case Record():
                parts = value.values
            case Promise():
                parts = [value.state]
            case HashTable():
                parts = [write(each) for entry in value.entries.values() for each in entry]
            case CompiledProcedure() | CompoundProcedure():
                parts = [value.environment]
            case list():
                parts = [*bindings(value), *bindings(value).values(), value[1]] if value[1] or is_own(value) else []
            case InputPort():
                parts = [value.position]
            case OutputPort():
                parts = [value.stream.getvalue(), value.at_line_start]
            case _:
                described.append(write(value).partition(" at 0x")[0])
                continue
        numbers[id(value)] = len(numbers)
        described.append((type(value), len(parts)))
        pending += parts
    where = debugger.time, machine.pc.index, str(machine.pc.instruction), str(machine.site.span)
    chance = hash(session.context.random.getstate()[1])
    return where, machine.counts, [*machine.stack.tags], debugger.subject.call_depth, chance, described


def vector_state(debugger):
    """Every cell and register of both machines, and where each global variable points."""
    subject, machine, heap = debugger.subject, debugger.machine, debugger.machine.heap
    collector = machine.collector
    vectors = [heap.cars, heap.cdrs, *(collector.spare_vectors.values() if subject.is_collecting else ())]
    registers = [*sorted(machine.registers.items()), *sorted(collector.machine.registers.items())]
    variables = bindings(subject.session.globals.frame).values()
    assert all(each.pointer.view is each for each in variables if isinstance(each, View))
    assert all(each.view is None or each.view.pointer is each for each in heap.cars if isinstance(each, Pointer))
    return (
        (debugger.time, subject.is_collecting, subject.running.pc.index, machine.counts, [*machine.history]),
        [[*map(lasting, vector)] for vector in vectors],
        [(name, lasting(value)) for name, value in registers],
        [repr(each.pointer) if isinstance(each, View) else lasting(each) for each in variables],
        ([*machine.monitor.tags], len(subject.running_calls.pending)),
    )


def lasting(value):
    """What stays equal when the run makes it again."""
    if isinstance(value, Pointer):
        return type(value), value.place
    return value if type(value) in (int, bool, Symbol, Unique) else getattr(value, "name", type(value))


def is_own(frame):
    return not any(name.name == "runtime" for name in bindings(frame))


@cache
def recorded(name):
    """A debugger that has been to the end one step at a time, and the state after each of them."""
    path, inputs, options = RUNS[name]
    debugger, output = debug(path, inputs, **options)
    states = [state(debugger)]
    while debugger.step() or debugger.time == len(states):
        states.append(state(debugger))
    return debugger, states, output, output.getvalue()


@pytest.mark.parametrize("name", RUNS)
@settings(max_examples=settings().max_examples // 10)
@given(data=st.data())
def test_any_steps_forward_and_as_many_back_restore_the_state(name, data):
    debugger, states, output, printed = recorded(name)
    last = len(states) - 1
    start = last - data.draw(st.integers(0, last))
    steps = data.draw(st.integers(0, last - start))
    debugger.go_to(start)
    assert state(debugger) == states[start]
    debugger.step(steps)
    assert state(debugger) == states[start + steps]
    singly = min(steps, data.draw(st.integers(0, 2)))
    for _ in range(singly):
        debugger.back()
        assert state(debugger) == states[debugger.time]
    debugger.back(steps - singly)
    assert state(debugger) == states[start]
    assert output.getvalue() == printed


@pytest.mark.parametrize(
    "options", [{}, {"level": 2}, {"level": 3}, {"mode": "interpreted"}, {"evaluator": "no-tail"}], ids=str
)
def test_output_and_counts_are_those_of_an_ordinary_run(options):
    debugger, output = debug(HERE / "mutation.scm", seed=3, **options)
    debugger.step(500)
    debugger.places.names()
    debugger.back(100)
    debugger.proceed()
    expected = StringIO()
    session = open_session(Settings(seed=3, **options), Streams(StringIO(), expected, StringIO()))
    run = run_program(debugger.subject.program, session)
    assert run.stop is None and output.getvalue() == expected.getvalue()
    assert debugger.subject.earlier.then(debugger.machine.counts) == run.counts


@pytest.mark.parametrize("options", [{}, {"level": 2}, {"level": 3}, {"mode": "interpreted"}], ids=str)
@pytest.mark.parametrize("name", ["machines.scm", "awkward-machines.scm"])
def test_stepping_into_machines_changes_no_output_and_no_count(name, options):
    debugger, output = debug(HERE / name, **options)
    debugger.proceed()
    debugger.go_to(debugger.time // 2)
    debugger.proceed()
    expected = StringIO()
    session = open_session(Settings(**options), Streams(StringIO(), expected, StringIO()))
    run = run_program(debugger.subject.program, session)
    assert run.stop is None and output.getvalue() == expected.getvalue()
    assert debugger.subject.earlier.then(debugger.machine.counts) == run.counts


@pytest.mark.parametrize("name", ["compiled, copied", "-O2, swept", "interpreted, copied"])
def test_collections_are_those_of_an_ordinary_run_whatever_has_been_looked_at(name):
    debugger, states, _, printed = recorded(name)
    expected = StringIO()
    session = open_session(Settings(**RUNS[name][2]), Streams(StringIO(), expected, StringIO()))
    assert run_program(debugger.subject.program, session).stop is None and printed == expected.getvalue()
    debugger.timeline._checkpoints[1:] = []
    debugger.go_to(0)
    views = Views(debugger.subject, 80, colour=False)
    while not debugger.subject.ended:
        debugger.step(61)
        assert views.register_texts() and state(debugger) == states[debugger.time]
    assert debugger.machine.history == session.machine.history and len(session.machine.history) > 2


@pytest.mark.parametrize("memory", MEMORIES)
@pytest.mark.parametrize(
    "program",
    [
        "(do ((i 0 (+ i 1))) ((= i 30) (display 'done)) (let ((v (vector 0))) (vector-set! v 0 (list v v v))))",
        "(do ((i 0 (+ i 1))) ((= i 9) (display 'done))"
        " (call/cc (lambda (k) (with-exception-handler k (lambda () (car i))))))",
    ],
    ids=["cycles through vectors", "handlers"],
)
def test_snapshots_keep_no_garbage_alive(memory, program):
    debugger, output = debug(program, memory=memory, heap=70)
    debugger.proceed()
    end = state(debugger)
    assert (output.getvalue(), debugger.error) == ("done", None)
    debugger.timeline._checkpoints[1:] = []
    debugger.go_to(0)
    debugger.proceed()
    assert state(debugger) == end


@pytest.mark.parametrize("memory", [None, *MEMORIES])
def test_a_machine_reads_the_clock_only_once(memory):
    debugger, _ = debug("(controller (assign a (op real-time)) (assign b (op real-time)))", memory=memory)
    debugger.proceed()
    first = debugger.machine.registers["a"], debugger.machine.registers["b"]
    debugger.go_to(0)
    debugger.proceed()
    assert (debugger.machine.registers["a"], debugger.machine.registers["b"]) == first


@pytest.mark.parametrize("options", [{}, {"level": 2}, {"level": 3}, {"mode": "interpreted"}], ids=str)
def test_the_world_outside_is_met_only_once(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    debugger, output = debug((HERE / "outside.scm").read_text(), stdin="first\nlast\n", **options)
    debugger.proceed()
    printed, end = output.getvalue(), state(debugger)
    assert printed.endswith("(first 7 #f last)")
    for _ in range(2):
        debugger.timeline._checkpoints[1:] = []
        debugger.go_to(0)
        debugger.proceed()
        assert (output.getvalue(), state(debugger), debugger.error) == (printed, end, None)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"log.txt": "firstsecond"}


def test_an_edit_replaces_the_future_but_keeps_the_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    debugger, output = debug((HERE / "outside.scm").read_text(), stdin="first\nlast\n")
    debugger.proceed()
    debugger.go_to(0)
    debugger.timeline.advance(should_stop=lambda: write(debugger.machine.registers["val"]) == "second")
    debugger.set_register("val", lambda: 2)
    debugger.go_to(0)
    debugger.proceed()
    assert (tmp_path / "log.txt").read_text() == "first2"
    assert output.getvalue().count("(first 7 #f last)") == 2


def test_an_edit_is_undone_by_going_back_and_made_again_by_going_forward():
    debugger, _ = debug(MACHINES / "factorial.rm", ["n=5"])
    debugger.step()
    debugger.set_register("n", lambda: 3)
    debugger.back()
    assert debugger.machine.registers["n"] == 5
    debugger.proceed()
    assert debugger.machine.registers["val"] == 6


@pytest.mark.parametrize("name", RUNS)
def test_a_run_holds_no_kind_of_object_that_a_snapshot_cannot_see_into(name, monkeypatch):
    debugger, states, *_ = recorded(name)
    debugger.go_to(len(states) - 1)
    kinds, accessors_of = set(), snapshots._accessors_of
    monkeypatch.setattr(snapshots, "_accessors_of", lambda kind: kinds.add(kind) or accessors_of(kind))
    debugger.timeline._capture()
    unseen = {
        kind for kind in kinds if not accessors_of(kind) and not issubclass(kind, (Callable, *snapshots._IMMUTABLE))
    }
    assert {kind.__name__ for kind in unseen} <= {"NoneType", "bool", "int", "float", "str", "count", "_Kept"}


@pytest.mark.parametrize("level", [0, 1, 2, 3])
def test_every_call_that_is_noted_returns(level):
    debugger, _ = debug("(define (twice f x) (f (f x))) (list (twice abs 1) (twice - 2))", level=level)
    deepest = []
    debugger.timeline.advance(should_stop=lambda: deepest.append(len(debugger.subject.calls.pending)))
    assert max(deepest) <= 2 and deepest[-2] == 0


def test_a_compiler_in_scheme_goes_back_with_the_run():
    debugger, _ = debug("(define (f x) (+ x 1)) (f 2)", compiler=ChosenCompiler("open-coding", OPEN_CODING, StringIO()))
    debugger.proceed()
    end, labels = state(debugger), [*debugger.places.labels()]
    debugger.go_to(0)
    debugger.proceed()
    assert (state(debugger), [*debugger.places.labels()], debugger.machine.registers["val"]) == (end, labels, 3)


def test_history_reaches_the_start_with_few_checkpoints():
    debugger, _ = debug(MACHINES / "fibonacci.rm", ["n=18"])
    start = state(debugger)
    debugger.proceed()
    assert len(debugger.timeline._checkpoints) <= 40
    debugger.back(debugger.time)
    assert state(debugger) == start


def test_an_instruction_that_never_ends_can_be_interrupted_and_is_undone(tmp_path):
    ops = source_from_text("ops", "(define (rem a b) (display 'stuck) (let loop () (loop)))")
    debugger, output = debug(MACHINES / "gcd.rm", ["a=6", "b=4"], ops=(ops,))
    debugger.step(2)
    before = state(debugger)
    output.write = lambda text: signal.raise_signal(signal.SIGINT)
    debugger.proceed()
    assert debugger.interrupted and state(debugger) == before
