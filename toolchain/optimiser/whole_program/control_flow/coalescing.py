"""Register coalescing, as in Chaitin's allocator: a move is removed by giving its source and its target one register.

A *live range* is some assignments to a register, together with all the reads that they reach. Two ranges *interfere* if
one is assigned while the other is live, and then they cannot share a register. A range is *fixed* if a calling
convention chooses its register, as it does for a parameter, an argument or a result.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from runtime.machine.instructions import Assign, Instruction, Op, Reg, Test, expression_of
from toolchain.compiler.generators import PROC, VAL
from toolchain.optimiser.graph import Block, Fork, Graph, Leave
from toolchain.optimiser.liveness import Liveness, Registers, is_dead, live_before
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.control_flow.structure import Structure, with_expression

_TEMPORARY = re.compile(r"tmp\d+")
_NUMBER = re.compile(r"-\d+$")  # that tells two variables of one name apart


@dataclass(eq=False, slots=True)
class _Range:
    """A live range, or a part of one that has been merged `into` another."""

    register: str
    is_fixed: bool = False
    conflicts: set[_Range] = field(default_factory=set)
    into: _Range | None = None

    def whole(self) -> _Range:
        part = self
        while part.into:
            part.into = part.into.into or part.into  # which shortens the chain for the next search
            part = part.into
        return part

    def merge(self, other: _Range) -> None:
        """Make this range and another into one, which has this one's register."""
        one, other = self.whole(), other.whole()
        if one is not other:
            register, is_fixed = one.register, one.is_fixed or other.is_fixed
            if len(one.conflicts) < len(other.conflicts):
                one, other = other, one
            one.register, one.is_fixed, other.into = register, is_fixed, one
            one.conflicts |= other.conflicts

    def interfere_with(self, other: _Range) -> None:
        self.whole().conflicts.add(other)
        other.whole().conflicts.add(self)

    def can_take(self, register: str) -> bool:
        """Whether the range can be moved to a register. A variable never gets a name that would mislead a reader."""
        if register == self.register:
            return True
        is_alike = _NUMBER.sub("", register) == _NUMBER.sub("", self.register)
        if self.is_fixed or not (is_alike or register in (VAL, PROC) or _TEMPORARY.fullmatch(self.register)):
            return False
        return all(each.whole().register != register for each in self.conflicts)


@dataclass(slots=True)
class _Occurrence:
    """An instruction, with the ranges that it reads, by their registers, and the one that it assigns."""

    instruction: Instruction
    sources: dict[str, _Range]
    target: _Range | None


def coalesce_registers(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and rename live ranges so that as many moves as possible go from a register to itself."""
    structure = Structure(graph)
    if not any(_is_move(each) for block in structure.blocks for each in block.all_instructions):
        return
    ranges = _LiveRanges(structure)
    removed = sum(_coalesce(source, target) for source, target in ranges.moves())
    for block, (own, at_exit) in ranges.code.items():
        block.instructions = _renamed(own)
        match block.exit:
            case Fork() as fork:
                (test,) = _renamed(at_exit)
                assert isinstance(test, Test)
                fork.test = test
            case Leave() as leave:
                leave.setup = _renamed(at_exit)
    remarks.count(removed, "move", "removed")


def _is_move(instruction: Instruction) -> bool:
    return isinstance(instruction, Assign) and isinstance(instruction.source, Reg)


def _coalesce(source: _Range, target: _Range) -> bool:
    """Merge the two ranges of a move if they can share a register. A variable's name is preferred to a temporary's."""
    if source is target:
        return True
    if any(each.whole() is target for each in source.conflicts):
        return False
    both = sorted([source, target], key=lambda each: (bool(_TEMPORARY.fullmatch(each.register)), len(each.register)))
    for kept, moved in both, both[::-1]:
        if moved.can_take(kept.register):
            kept.merge(moved)
            return True
    return False


def _renamed(code: list[_Occurrence]) -> list[Instruction]:
    """Some instructions with each range in its new register, and without the moves that then do nothing."""
    result = []
    for each in code:
        instruction = each.instruction
        new = {Reg(old): Reg(name) for old, part in each.sources.items() if (name := part.whole().register) != old}
        match expression_of(instruction):
            case Op(name, inputs) if new:
                inputs = tuple([new.get(one, one) if isinstance(one, Reg) else one for one in inputs])
                instruction = with_expression(instruction, Op(name, inputs))
            case Reg() as register if new:
                instruction = with_expression(instruction, new[register])
        if isinstance(instruction, Assign) and each.target:
            register_name = each.target.whole().register
            if instruction.source == Reg(register_name):
                continue
            if register_name != instruction.target:
                instruction = replace(instruction, target=register_name)
        result.append(instruction)
    return result


class _LiveRanges:
    """A graph's live ranges. `code` has each block's own instructions, and those of its exit, but no dead ones."""

    def __init__(self, structure: Structure) -> None:
        self._liveness = liveness = Liveness(structure.blocks)
        self._at_start = {
            block: {name: _Range(name, block in structure.entries) for name in liveness.at_start[block]}
            for block in structure.blocks
        }
        self.code = {block: self._follow_block(block) for block in structure.blocks}

    def moves(self) -> Iterator[tuple[_Range, _Range]]:
        for own, at_exit in self.code.values():
            for each in (*own, *at_exit):
                if _is_move(each.instruction) and each.target:
                    (source,) = each.sources.values()
                    yield source.whole(), each.target.whole()

    def _follow_block(self, block: Block) -> tuple[list[_Occurrence], list[_Occurrence]]:
        current, live = dict(self._at_start[block]), self._liveness.at_exit(block)
        own, at_exit = _follow(block.instructions, current, live), []
        match block.exit:
            case Fork(test):
                at_exit = _follow([test], current, live)
            case Leave() as leave:
                at_exit = self._follow_call(leave, current)
        for successor in block.successors:
            for name, later in self._at_start[successor].items():
                later.merge(current[name])
        return own, at_exit

    def _follow_call(self, leave: Leave, current: dict[str, _Range]) -> list[_Occurrence]:
        """Follow a call's setup. That may assign the registers that are live across the call, since they are saved."""
        in_setup, passed = dict(current), self._liveness.for_callee(leave)
        setup = _follow(leave.setup, in_setup, passed)
        for name in passed:
            in_setup[name].whole().is_fixed = True
        result = current[VAL] = _Range(VAL, is_fixed=True)
        for name in self._liveness.across(leave):
            result.interfere_with(current[name])
        return setup


def _follow(instructions: Sequence[Instruction], current: dict[str, _Range], live: Registers) -> list[_Occurrence]:
    """Start a range at each assignment. `current` has each register's range, and `live` is what is live at the end."""
    backwards = []
    for instruction in reversed(instructions):
        if not is_dead(instruction, live):
            backwards.append((instruction, live))
            live = live_before(instruction, live)
    code = []
    for instruction, live_after in reversed(backwards):
        sources, target = {name: current[name] for name in instruction.reads}, None
        if isinstance(instruction, Assign):
            target = current[instruction.target] = _Range(instruction.target)
            same_value = instruction.reads if _is_move(instruction) else frozenset()
            for name in live_after - same_value - instruction.writes:
                target.interfere_with(current[name])
        code.append(_Occurrence(instruction, sources, target))
    return code
