"""Where the value in each register comes from, within one call of a subroutine. These are *reaching definitions*.

A value keeps its origin while it is on the stack, so a register that is saved and restored counts as unchanged.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import or_
from typing import NamedTuple, TypeAlias

from runtime.machine.instructions import Assign, Instruction, Restore, Save
from toolchain.analysis.analysed import Analysed
from toolchain.compiler.generators import ARGL, CONTINUE, ENV, PROC, VAL
from toolchain.graphs.blocks import Edge, EdgeKind
from toolchain.graphs.solver import FORWARD, Analysis, solve

_SCHEME_REGISTERS = frozenset([VAL, ENV, PROC, ARGL, CONTINUE, "exp", "unev", "arg1", "arg2"])


@dataclass(frozen=True)
class Given:
    """The value that a register had when the subroutine was called."""

    register: str


@dataclass(frozen=True)
class Assigned:
    """The value of an `assign`. `is_read` says whether anything has used it since."""

    index: int
    is_read: bool = False


@dataclass(frozen=True)
class LeftBy:
    """Whatever the call at the end of a block left in a register."""

    call: int
    register: str


Origin: TypeAlias = Given | Assigned | LeftBy


class Held(NamedTuple):
    place: str | int  # a register, or the stack entry that the `save` with this index made
    origin: Origin


State: TypeAlias = frozenset[Held]


def origins_in(state: State, place: str | int) -> set[Origin]:
    return {each.origin for each in state if each.place == place}


def stack_pairs_up(analysed: Analysed) -> bool:
    """Whether it is known which saves each restore takes back, so that origins can be followed through the stack."""
    stack = analysed.stack
    return all(stack.saves_of.values()) and not any(each.unmatched_saves for each in stack.before_restore.values())


@dataclass(eq=False)
class Routine:
    """The code that runs from one entry point until it returns, stepping over the calls that it makes."""

    entry: int
    before: dict[int, State] = field(default_factory=dict)  # by an instruction's index
    at_bottom: dict[int, State] = field(default_factory=dict)  # by a block's number
    changes: frozenset[str] = frozenset()  # the registers that a call of it may leave changed


class Origins:
    """The routines of some code whose saves and restores pair up, by their first blocks."""

    def __init__(self, analysed: Analysed) -> None:
        self.analysed, layout = analysed, analysed.layout
        self.routines = {entry: Routine(entry) for entry in sorted({0, *layout.entries, *layout.call_targets()})}
        self._given = frozenset(Held(name, Given(name)) for name in analysed.subject.registers)
        # What a routine changes depends on what its callees change, so those that call by name are followed again.
        pending = list(self.routines.values())
        while pending:
            changed = {routine for routine in pending if self._follow(routine)}
            pending = [
                routine
                for routine in self.routines.values()
                if any(changed.intersection(self.callees(block)) for block in routine.at_bottom)
            ]

    def callees(self, block: int) -> list[Routine]:
        """The routines that a block calls by name, or none if it is not such a call."""
        layout = self.analysed.layout
        edges = layout.graph.jumps_from(block) if block in layout.calls else []
        return [self.routines[edge.target] for edge in edges]

    def runs_scheme(self, block: int) -> bool:
        """Whether a block enters a compiled procedure or the evaluator, which keep no register but the result."""
        layout = self.analysed.layout
        if op := layout.entry_jumps.get(block):
            return op.name != "direct-entry"
        return any(edge.target in layout.exported for edge in layout.graph.jumps_from(block))

    def returns(self, routine: Routine) -> Iterator[tuple[int, State]]:
        """The blocks with which a routine goes back to its caller, each with the state at its end."""
        layout = self.analysed.layout
        for block, state in routine.at_bottom.items():
            if block in layout.indirect_jumps and block not in layout.calls:
                yield block, state

    def _follow(self, routine: Routine) -> bool:
        """Work out a routine's origins, and return whether it changes more registers than was thought."""
        layout = self.analysed.layout

        def through_block(block: int, state: State) -> State:
            for index, instruction in layout.blocks[block].numbered():
                routine.before[index] = state
                state = self._step(index, instruction, state)
            routine.at_bottom[block] = state
            return state

        def across(edge: Edge, state: State) -> State | None:
            if edge.source in layout.calls:
                return self._after_call(edge.source, state) if edge.kind is EdgeKind.AFTER_CALL else None
            return None if edge.target == routine.entry else state  # going back to the top is a tail call

        solve(Analysis(FORWARD, or_, through_block, across), layout.graph, {routine.entry: self._given})
        exits = [state for _, state in self.returns(routine)]
        exits += [
            routine.at_bottom[edge.source]
            for edge in layout.graph.edges_into(routine.entry)
            if edge.source in routine.at_bottom and edge.source not in layout.calls
        ]
        changes = {each.place for state in exits for each in state - self._given if isinstance(each.place, str)}
        is_news = not changes <= routine.changes
        routine.changes |= changes
        return is_news

    def _after_call(self, block: int, state: State) -> State:
        registers = self.analysed.subject.registers
        if self.runs_scheme(block):
            changed = registers & _SCHEME_REGISTERS
        else:
            changed = frozenset().union(*(callee.changes for callee in self.callees(block)))
        pushed = self.analysed.layout.calls[block].save
        kept = (_as_read(each) for each in state if each.place not in changed and each.place != pushed)
        return frozenset([*kept, *(Held(name, LeftBy(block, name)) for name in changed)])

    def _step(self, index: int, instruction: Instruction, state: State) -> State:
        match instruction:
            case Save(register):
                return state | {_as_read(Held(index, origin)) for origin in origins_in(state, register)}
            case Restore(register):
                saves = self.analysed.stack.saves_of.get(index, frozenset())
                kept = (each for each in state if each.place != register and each.place not in saves)
                return frozenset([*kept, *(Held(register, each.origin) for each in state if each.place in saves)])
        reads = instruction.reads
        state = frozenset(_as_read(each) if each.place in reads else each for each in state)
        if isinstance(instruction, Assign):
            others = (each for each in state if each.place != instruction.target)
            return frozenset([*others, Held(instruction.target, Assigned(index))])
        return state


def _as_read(held: Held) -> Held:
    return Held(held.place, Assigned(held.origin.index, True)) if isinstance(held.origin, Assigned) else held
