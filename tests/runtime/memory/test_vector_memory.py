"""Programs and machines mean the same over vector memory as over ordinary memory."""

from functools import partial
from io import StringIO
from unittest.mock import patch

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import schemec
from runtime.text.files import read_source, source_from_text
from runtime.text.printer import write
from tests.folders import ROOT
from tests.generated_programs import programs
from toolchain.linker.machines.loaded_machines import load_machine
from toolchain.linker.running import open_session
from toolchain.linker.settings import LEVELS, MEMORIES, MODES, Settings
from toolchain.linker.streams import Streams
from toolchain.notations.controllers import read_controller
from toolchain.notations.inputs import parse_inputs
from toolchain.syntax.programs import read_program

CASES = ROOT / "tests/runtime/memory"
MACHINES = ROOT / "programs/machines"
COPYING, SWEEPING = MEMORIES
each_memory = pytest.mark.parametrize("memory", MEMORIES)


def outcome(result):
    return result.text, result.output, str(result.error), result.pushes, result.max_depth


def assert_same(program, memory, heap, stress=False, **options):
    with patch("schemec.api.settings.Settings", partial(Settings, stress=stress)):
        result = schemec.run(program, memory=memory, heap=heap, **options)
    assert outcome(result) == outcome(schemec.run(program, **options))
    return result.gc


def forms_of(source):
    return read_program([source], warnings=StringIO()).forms


def run_machine(path, *inputs, stdin="", **options):
    streams = Streams(StringIO(stdin), StringIO(), StringIO())
    controller = read_controller(forms_of(read_source(str(path))))
    run = load_machine(controller, Settings(**options), streams, parse_inputs(inputs)).run()
    registers = {name: write(value) for name, value in run.registers.items()}
    return registers, streams.stdout.getvalue(), str(run.error), run.counts.pushes, run.counts.max_depth


@settings(max_examples=settings.default.max_examples // 6)
@given(programs(), st.sampled_from(MEMORIES), st.sampled_from(MODES), st.sampled_from(LEVELS))
def test_any_program(program, memory, mode, level):
    assume(schemec.run(program, mode=mode, level=level, max_steps=20_000).instructions < 20_000)
    assert_same(program, memory, 700, mode=mode, level=level)


@pytest.mark.parametrize(
    "memory, options",
    [(COPYING, {}), (SWEEPING, {"level": 2}), (COPYING, {"mode": "interpreted"})],
    ids=["compiled", "optimised", "interpreted"],
)
@pytest.mark.parametrize("case", ["lists", "procedures", "outside"])
def test_with_a_collection_at_every_allocation(case, memory, options):
    assert not schemec.run(CASES / f"{case}.scm", **options).error
    gc = assert_same(CASES / f"{case}.scm", memory, 170, stress=True, **options)
    assert gc["collections"] * 3 > gc["allocated_pairs"]


@each_memory
@pytest.mark.parametrize("evaluator", ["lazy", "no-tail", "native-cond", "programs/evaluators/symbol-operator.rm"])
def test_each_evaluator(evaluator, memory):
    name = str(ROOT / evaluator) if "/" in evaluator else evaluator
    assert assert_same(CASES / "procedures.scm", memory, 200, evaluator=name, mode="interpreted")["collections"]


@pytest.mark.parametrize("case", ["continuations", "exceptions", "hash-tables", "streams"])
def test_the_language(case):
    assert assert_same(ROOT / f"tests/conformance/language/{case}.scm", COPYING, 1500)["collections"]


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    "mistake",
    [
        "(car f)",
        "(+ 1 (list x))",
        "(set-cdr! x x)",
        "(cadr (list x))",
        "((list x))",
        "(f)",
        "xs",
        "(error 'oh (list f))",
    ],
)
def test_an_error_keeps_its_message_and_place(mistake, level):
    program = f"(define (f x)\n  (list {mistake}))\n(f 1)"
    assert schemec.run(program).error
    assert_same(program, SWEEPING, 50, level=level, mode="compiled" if level else "interpreted")


@each_memory
def test_the_engines_agree_on_every_count(memory):
    fast, step = (schemec.run(CASES / "lists.scm", memory=memory, heap=170, engine=each) for each in ("fast", "step"))
    assert (outcome(fast), fast.instructions, fast.gc) == (outcome(step), step.instructions, step.gc)


def test_the_collector_is_counted_apart():
    small, large = (schemec.run(CASES / "lists.scm", memory=COPYING, heap=heap) for heap in (170, 10_000))
    assert small.instructions == large.instructions
    assert small.gc["allocated_pairs"] == large.gc["allocated_pairs"]
    assert small.gc["instructions"] > large.gc["instructions"] == large.gc["collections"] == 0


@pytest.mark.parametrize("mode, memory", [("compiled", SWEEPING), ("interpreted", COPYING)])
def test_short_lived_pairs_fit_in_a_small_heap(mode, memory):
    result = schemec.run(ROOT / "programs/memory/churn.scm", mode=mode, memory=memory, heap=5000)
    assert (result.output, result.error) == ("(1 . 1)\n", None)


@each_memory
def test_pairs_that_are_kept_do_not(memory):
    error = schemec.run(ROOT / "programs/memory/hoard.scm", memory=memory, heap=500).error
    assert error.message.startswith(("out of memory: 49", "out of memory: 500"))
    assert error.line


def test_the_stack_is_in_the_heap():
    error = schemec.run("(define (f) (+ (f) 1)) (f)", memory=COPYING, heap=1000).error
    assert "out of memory" in error.message
    assert "recursion" in error.hints[0]


def test_a_stream_is_collected_behind_its_reader():
    program = "(define (from n) (cons-stream n (from (+ n 1)))) (stream-ref (from 0) 300)"
    assert schemec.run(program, memory=COPYING, heap=100, level=2).value == 300


@each_memory
def test_a_cycle_through_a_vector_is_collected(memory):
    assert schemec.run(CASES / "outside-cycles.scm", memory=memory, heap=250).text == "kept"


@each_memory
def test_a_session_goes_on_wherever_a_limit_has_stopped_it(memory):
    define, call = forms_of(source_from_text("-e", "(define (f x) (list x (list x))) (f (f 1))"))
    session = open_session(Settings(memory=memory, heap=40), Streams(StringIO(), StringIO(), StringIO()))
    session.evaluate(*define)
    session.machine.max_steps = 0
    for steps in range(session.evaluate(*call).counts.instructions):
        session.machine.reset_counts()
        session.machine.steps_allowed = steps
        assert session.evaluate(*call).error
        session.machine.steps_allowed = 10_000
        assert write(session.evaluate(*call).value) == "((1 (1)) ((1 (1))))"


def test_make_machine_is_refused_by_name():
    error = schemec.run("1\n(make-machine '(a) '() '())", memory=COPYING).error
    assert (error.message.split()[0], error.line) == ("make-machine", 2)


@each_memory
@pytest.mark.parametrize(
    "path, inputs",
    [
        (MACHINES / "append.rm", ["x=(1 2 3)", "y=(4 5)"]),
        (MACHINES / "append-in-place.rm", ["x=(1 2 3)", "y=(4 5)"]),
        (MACHINES / "count-leaves.rm", ["tree=((1 2) (3 (4)) 5)"]),
        (MACHINES / "fibonacci.rm", ["n=6"]),
        (MACHINES / "count-leaves.rm", []),
    ],
    ids=lambda each: getattr(each, "stem", ""),
)
def test_a_machine(path, inputs, memory):
    assert run_machine(path, *inputs, memory=memory, heap=30, stress=True) == run_machine(path, *inputs)


def test_a_machine_that_saves_an_unset_register(engine):
    ordinary = run_machine(CASES / "saves-unset.rm")
    assert "x is read before it is set" in ordinary[2]
    assert run_machine(CASES / "saves-unset.rm", memory=COPYING, heap=5, engine=engine) == ordinary


@each_memory
def test_a_machine_with_operations_in_scheme(memory):
    ops = (read_source(str(CASES / "pair-ops.scm")),)
    ordinary = run_machine(CASES / "pair-ops.rm", ops=ops)
    assert ordinary[0]["z"] == "#t"
    assert run_machine(CASES / "pair-ops.rm", ops=ops, memory=memory, heap=6, stress=True) == ordinary


def test_a_machine_that_compiles_and_runs_what_it_reads():
    path, typed = MACHINES / "read-compile-execute-print.rm", "(define (f x) (cons x '(b)))\n(f (f 'a))\n"
    ordinary = run_machine(path, stdin=typed)
    assert "((a b) b)" in ordinary[1]
    assert run_machine(path, stdin=typed, memory=SWEEPING, heap=1000)[1:] == ordinary[1:]


@each_memory
def test_a_call_from_python_leaves_the_registers_pointing_at_the_same_data(memory):
    [form] = forms_of(source_from_text("-e", "(list (lambda (x) (list x x)) 'a)"))
    session = open_session(Settings(memory=memory, heap=30, stress=True), Streams(StringIO(), StringIO(), StringIO()))
    value = session.evaluate(*form).value
    assert write(session.apply(value.car, [value.cdr])) == "((a) (a))"
    assert session.machine.value_in("val") is value


def test_a_mistake_in_a_users_evaluator_is_still_blamed_on_it():
    evaluator = str(ROOT / "tests/runtime/evaluator/evaluators/swapped-restores.rm")
    assert schemec.run("(if #t 1 2)", evaluator=evaluator).error.file == evaluator
    assert_same("(if #t 1 2)", COPYING, 50, evaluator=evaluator)
