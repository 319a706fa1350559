"""What the analyses say is held against real runs."""

import re
import shlex
from io import StringIO
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from runtime.data.values import Unique
from runtime.evaluator.controllers import EVALUATORS, controller_source
from runtime.machine.assembler import assemble
from runtime.machine.execution import UNSET
from runtime.machine.instructions import FLAG
from runtime.machine.machine import Observer
from runtime.table import OPERATIONS
from runtime.text.printer import write
from runtime.text.reader import read_all
from schemec.api.sources import program_of
from tests.folders import PROGRAMS
from tests.generated_controllers import DATA, structured_controllers, wild_controllers
from tests.generated_programs import programs
from tests.toolchain.analysis.analysing import analysed_from
from toolchain.analysis import jump_targets
from toolchain.analysis.checker.saves import redundant_saves
from toolchain.analysis.from_source import analyse
from toolchain.linker.machines.loaded_machines import LoadedMachine, load_machine
from toolchain.linker.session import Session
from toolchain.linker.settings import LEVELS, Settings
from toolchain.linker.streams import Streams
from toolchain.notations.controllers import controller_of
from toolchain.notations.inputs import parse_inputs

HERE = Path(__file__).parent
FLOWS = sorted((HERE / "flows").glob("*.scm"))
SPOILT = Unique("spoilt")
inputs = st.fixed_dictionaries(dict.fromkeys(DATA, st.integers(0, 3)))
stacks = st.sampled_from(["shared", "per-register", "checked"])


class Watcher(Observer):
    """Checks each jump against the graph, and spoils every register that is said to be dead."""

    def __init__(self, analysed, segment, spoil):
        self.analysed, self.segment, self.spoil = analysed, segment, spoil
        self.edges = {(edge.source, edge.target) for edge in analysed.edges}
        self.by_way_of_outside = set()

    def block(self, address):
        if address.segment is not self.segment:
            return self.analysed.layout.outside
        if address.instruction is None:
            return self.analysed.layout.end
        return self.analysed.block_at[self.analysed.index_at[address.index]].id

    def before(self, machine, address):
        if self.spoil and address.segment is self.segment:
            live = self.analysed.liveness.before[self.analysed.index_at[address.index]]
            for name in (self.analysed.subject.registers | {FLAG}) - live:
                if machine.registers[name] is not UNSET:
                    machine.registers[name] = SPOILT

    def after(self, machine, address):
        source, target, outside = self.block(address), self.block(machine.pc), self.analysed.layout.outside
        if source == outside:
            assert target == outside or (outside, target) in self.edges
        elif self.analysed.index_at[address.index] == self.analysed.blocks[source].indices[-1]:
            assert self.analysed.is_reachable(source)
            if (source, target) not in self.edges:
                assert {(source, outside), (outside, target)} <= self.edges
                self.by_way_of_outside.add((source, target))


def run(analysed, given=None, *, spoil=False, without=(), stdin="", steps=6000):
    statements = [each for index, each in enumerate(analysed.subject.statements) if index not in without]
    output = StringIO()
    chosen = Settings(engine="step", stack=analysed.subject.stack, max_steps=steps, seed=1)
    controller, streams = controller_of(statements, None), Streams(StringIO(stdin), output, output)
    if analysed.subject.program:
        session = Session(chosen, streams)
        loaded = LoadedMachine(controller, session, assemble(statements, OPERATIONS), True, ())
        loaded.machine.pc = loaded.segment.start
    else:
        loaded = load_machine(controller, chosen, streams, given or {})
    if analysed.subject.is_linked:
        loaded.machine.registers["env"] = loaded.session.globals.frame
    watcher = Watcher(analysed, loaded.segment, spoil)
    if not without:
        loaded.machine.observers.append(watcher)
    result = loaded.run()
    finished = loaded.machine.pc.instruction is None
    registers = {name: write(loaded.machine.registers[name]) for name in analysed.subject.results if finished}
    return (output.getvalue(), registers, result.error and result.error.message), watcher


def assert_sound(analysed, given=None, **options):
    plain, watcher = run(analysed, given, **options)
    assert run(analysed, given, spoil=True, **options)[0] == plain
    return watcher


def assert_within_needs(analysed):
    assert analysed.stack.is_disciplined
    for procedure in analysed.procedures:
        if procedure.code:
            assert analysed.liveness.live_in[procedure.entry] <= set(procedure.code.needs), procedure.name


@settings(max_examples=settings().max_examples // 3)
@given(programs(), st.sampled_from(LEVELS))
def test_generated_programs_keep_to_the_graph_and_use_no_dead_register(text, level):
    analysed = analysed_from(text, level=level)
    assert_sound(analysed, steps=3000)
    assert_within_needs(analysed)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    "path", [*FLOWS, PROGRAMS / "metacircular.scm", PROGRAMS / "circuit.scm"], ids=lambda p: p.stem
)
def test_programs_keep_to_the_graph_and_use_no_dead_register(path, level):
    analysed = analysed_from(path, level=level)
    assert_sound(analysed)
    assert_within_needs(analysed)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("path", FLOWS, ids=lambda path: path.stem)
def test_a_program_too_large_to_follow_exactly_is_still_covered(path, level, monkeypatch):
    monkeypatch.setattr(jump_targets, "_EFFORT", 0)
    monkeypatch.setattr(jump_targets, "_LEAST_CAPACITY", 1)
    monkeypatch.setattr(jump_targets, "_MOST_EXPLICIT_EDGES", 0)
    assert_sound(analysed_from(path, level=level))


@pytest.mark.parametrize("level", LEVELS)
def test_a_small_program_has_each_jump_between_its_own_blocks_as_one_edge(level):
    assert not assert_sound(analysed_from(HERE / "flows/escapes.scm", level=level)).by_way_of_outside


@pytest.mark.parametrize("path", sorted((PROGRAMS / "machines").glob("*.rm")), ids=lambda path: path.stem)
def test_the_example_machines_keep_to_the_graph_and_use_no_dead_register(path):
    command = shlex.split(re.search(r"^;   (.*schemec run.*)", path.read_text(), re.MULTILINE)[1])
    given = [word for flag, word in pairwise(command) if flag == "--set"]
    stdin = " ".join(command[1 : command.index("|")]) if "|" in command else ""
    analysed = analysed_from(path)
    plain, watcher = run(analysed, parse_inputs(given), stdin=stdin)
    assert plain[2] is None
    assert not watcher.by_way_of_outside
    assert run(analysed, parse_inputs(given), stdin=stdin, spoil=True)[0] == plain


@pytest.mark.parametrize("name", EVALUATORS)
def test_the_evaluators_keep_to_the_graph_and_use_no_dead_register(name):
    analysed = analyse(read_all(controller_source(name)), Settings())
    [(expression, _)] = program_of(HERE / "machines/expression.scm").forms
    assert analysed.stack.is_disciplined
    assert run(analysed, {"exp": expression})[0] == ("", {"val": "(1 2 6)"}, None)
    assert_sound(analysed, {"exp": expression})


@given(st.one_of(structured_controllers(), wild_controllers()), inputs, stacks)
def test_generated_machines_keep_to_the_graph_and_use_no_dead_register(text, given, stack):
    analysed = analysed_from(text, stack=stack)
    given = {name: value for name, value in given.items() if name in analysed.subject.registers}
    plain, watcher = run(analysed, given, steps=400)
    assert not watcher.by_way_of_outside
    assert run(analysed, given, steps=400, spoil=True)[0] == plain


@settings(max_examples=settings().max_examples // 3)
@given(structured_controllers(), inputs)
def test_removing_a_redundant_save_changes_no_result(text, given):
    analysed = analysed_from(text)
    assert analysed.stack.is_disciplined
    given = {name: value for name, value in given.items() if name in analysed.subject.registers}
    expected = run(analysed, given)[0]
    for pair in list(redundant_saves(analysed))[:4]:
        kept = {
            name
            for index, each in enumerate(analysed.subject.statements)
            if index not in pair.indices
            for name in each.reads | each.writes
        }
        if kept >= given.keys():
            assert run(analysed, given, without=pair.indices)[0] == expected


def test_fibonacci_does_without_the_pair_of_exercise_5_6():
    analysed = analysed_from(PROGRAMS / "machines/fibonacci.rm")
    [pair] = redundant_saves(analysed)
    assert sorted(str(analysed.subject.statements[index]) for index in pair.indices) == [
        "(restore continue)",
        "(save continue)",
    ]
    assert run(analysed, {"n": 10}, without=pair.indices)[0] == run(analysed, {"n": 10})[0]
