"""What is sure to be so before each instruction: the results of earlier tests, and what some registers hold."""

from collections.abc import Iterator
from operator import and_
from typing import NamedTuple, TypeAlias

from runtime.machine.instructions import (
    FLAG,
    Assign,
    Branch,
    Const,
    Instruction,
    LabelRef,
    Op,
    Reg,
    Restore,
    Test,
    registers_in,
)
from runtime.machine.operations import Effect
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.subject import Subject
from toolchain.graphs.blocks import Edge, EdgeKind
from toolchain.graphs.solver import FORWARD, Analysis, solve


class Outcome(NamedTuple):
    """A condition is known to be true, or to be false, because a branch has gone one way on it."""

    condition: Op | Reg
    is_true: bool


class Holds(NamedTuple):
    """A register holds the value of an expression. For the flag, that is the condition of the last test."""

    register: str
    expression: Op | Reg | Const


class HoldsLabel(NamedTuple):
    """A register holds some label."""

    register: str


Fact: TypeAlias = Outcome | Holds | HoldsLabel
Facts: TypeAlias = frozenset[Fact]


def effect_of(subject: Subject, index: int) -> Effect:
    """The effect of the operation that a statement applies, if any. An unknown operation may do anything."""
    if index not in subject.applications:
        return Effect.PURE
    operation = subject.operations.get(subject.applications[index].name)
    return operation.effect if operation else Effect.CONTROLS


def flag_in(facts: Facts) -> bool | None:
    """Whether the flag is sure to be true or sure to be false, or None if it may be either."""
    conditions = _conditions_in_flag(facts)
    return next((each.is_true for each in facts if isinstance(each, Outcome) and each.condition in conditions), None)


def _conditions_in_flag(facts: Facts) -> list[Op | Reg]:
    tested = [each.expression for each in facts if isinstance(each, Holds) and each.register == FLAG]
    return [Reg(FLAG), *(each for each in tested if isinstance(each, Op | Reg))]


class Conditions:
    """A forward analysis. Where paths meet, only the facts that hold on all of them are kept."""

    def __init__(self, analysed: Analysed) -> None:
        self.analysed = analysed
        start: dict[int, Facts] = {block: frozenset() for block in (0, *analysed.layout.entries)}
        self._on_entry = solve(Analysis(FORWARD, and_, self._through_block, self._across), analysed.graph, start)

    def before_each(self) -> Iterator[tuple[int, Instruction, Facts]]:
        """Each instruction that can run, with its index and the facts that hold just before it."""
        for block, facts in self._on_entry.items():
            for index, instruction in self.analysed.blocks[block].numbered():
                yield index, instruction, facts
                facts = self._step(index, instruction, facts)

    def _through_block(self, block: int, facts: Facts) -> Facts:
        if block == self.analysed.layout.outside:
            return frozenset()
        for index, instruction in self.analysed.blocks[block].numbered():
            facts = self._step(index, instruction, facts)
        return facts

    def _step(self, index: int, instruction: Instruction, facts: Facts) -> Facts:
        effect = effect_of(self.analysed.subject, index)
        if effect is Effect.CONTROLS:  # a program's own operation may even set the machine's registers
            return frozenset()
        facts = frozenset(each for each in facts if not _registers_of(each) & instruction.writes)
        match instruction:
            case Assign(target, Const() as value):
                return facts | {Holds(target, value)}
            case Assign(target, LabelRef()):
                return facts | {HoldsLabel(target)}
            case Restore(target) if self._restores_return_address(index):
                return facts | {HoldsLabel(target)}
            case Test(condition) if effect is Effect.PURE and FLAG not in instruction.reads:
                return facts | {Holds(FLAG, condition)}
        return facts

    def _restores_return_address(self, index: int) -> bool:
        stack = self.analysed.stack
        saves = stack.saves_of.get(index)
        return bool(saves) and any(
            each.saves == saves and each.is_return_address for each in stack.before_restore[index].slots
        )

    def _across(self, edge: Edge, facts: Facts) -> Facts | None:
        if edge.kind is EdgeKind.AFTER_CALL:
            return None
        if not isinstance(self.analysed.blocks[edge.source].last, Branch):
            return facts
        is_taken = edge.kind is EdgeKind.BRANCH
        if flag_in(facts) is (not is_taken):
            return None  # the branch cannot go this way
        return facts | {Outcome(condition, is_taken) for condition in _conditions_in_flag(facts)}


def _registers_of(fact: Fact) -> frozenset[str]:
    """The registers that must keep their values for a fact to stay true."""
    if isinstance(fact, Outcome):
        return registers_in(fact.condition)
    return frozenset([fact.register, *(registers_in(fact.expression) if isinstance(fact, Holds) else ())])
