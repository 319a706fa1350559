"""Common subexpression elimination: an operation is not done again while a register still has its value.

A field is not loaded, either, while a register has what was stored in it. So (car (cons a b)) is just `a`, and a pair
or a record that is only taken apart again is then never made.

No value is kept over a call, which would cost a save, or from one iteration of a loop to the next.
"""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count
from typing import NamedTuple

from runtime.machine.instructions import (
    Assign,
    Const,
    Input,
    Instruction,
    LabelRef,
    Op,
    Reg,
    expression_of,
    registers_in,
)
from runtime.machine.operations import Effect
from runtime.table import OPERATIONS
from toolchain.optimiser.graph import Block, Graph
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.control_flow.structure import Structure, makes_call, rewrite_instructions
from toolchain.optimiser.whole_program.control_flow.type_rules import may_change_data

_CONSTANTS = frozenset(["get-global-environment", "global-constant", "library-constant", "vector-length"])
_LOADS = re.compile("c[ad]+r|(vector|string|record|closure)-ref|string-length|box-contents|lookup-variable-value")
_SELECTORS = {"cons": ["car", "cdr"], "list": ["car", "cadr", "caddr", "cadddr"], "make-box": ["box-contents"]}
_MAKERS = frozenset([*_SELECTORS, "make-record"])
_LOAD_AFTER = {"set-car!": "car", "set-cdr!": "cdr", "set-box-contents!": "box-contents", "vector-set!": "vector-ref"}
_MOST_AVAILABLE = 24  # older values are forgotten, which keeps the time linear


class _Computation(NamedTuple):
    """An operation and its inputs, in which a register's name stands for whatever value it has now."""

    operation: str
    inputs: tuple[Hashable, ...]


@dataclass
class _Available:
    """What has been computed on every path to some point.

    `holders` has a register for each computation. `aliases` has the other register that one is a copy of, or the
    computation of the constant global that it holds.
    """

    holders: dict[_Computation, str] = field(default_factory=dict)
    aliases: dict[str, Hashable] = field(default_factory=dict)

    def copy(self) -> "_Available":
        return _Available(dict(self.holders), dict(self.aliases))

    def merged(self, other: "_Available") -> "_Available":
        return _Available(
            {each: register for each, register in self.holders.items() if other.holders.get(each) == register},
            {register: same for register, same in self.aliases.items() if other.aliases.get(register) == same},
        )

    def step(self, instruction: Instruction) -> str | None:
        """Go over an instruction. If it is an assignment, return any register that had its value already."""
        op = expression_of(instruction)
        if isinstance(op, Op) and may_change_data(op):
            self.holders = {each: at for each, at in self.holders.items() if not _LOADS.fullmatch(each.operation)}
            self.holders.update(self._stored(op))
        if not isinstance(instruction, Assign):
            return None
        target, source = instruction.target, instruction.source
        if not isinstance(source, Op):
            self._assign(target, self._identity(source) if isinstance(source, Reg) else None)
            return None
        computation = self._computation(source) if _can_be_reused(source.name) else None
        holder = self.holders.get(computation) if computation else None
        if holder != target:
            fields = [(each, value.name) for each, value in self._fields(source, target) if isinstance(value, Reg)]
            alias = computation if source.name == "global-constant" else holder and self._identity(Reg(holder))
            self._assign(target, alias)
            self.holders.update((each, register) for each, register in fields if register != target)
            if computation and target not in computation.inputs:
                self.holders.setdefault(computation, target)
        return holder

    def _assign(self, target: str, alias: Hashable | None) -> None:
        """Forget all that depends on a register's old value, and record the alias of its new one, if it has one."""
        recent = list(self.holders.items())[-_MOST_AVAILABLE:]
        self.holders = {each: at for each, at in recent if at != target and target not in each.inputs}
        recent_aliases = list(self.aliases.items())[-_MOST_AVAILABLE:]
        self.aliases = {register: same for register, same in recent_aliases if target not in (register, same)}
        if alias and alias != target:
            self.aliases[target] = alias

    def _identity(self, each: Input) -> Hashable:
        """A key for an input. Two inputs with equal keys have the same value, as a register and its copy do."""
        if isinstance(each, Const):  # two constants may print alike and yet be different objects
            return (each.value,) if type(each.value) is int else id(each.value)
        return each if isinstance(each, LabelRef) else self.aliases.get(each.name, each.name)

    def _computation(self, op: Op) -> _Computation:
        inputs = op.inputs[:3] if op.name == "record-ref" else op.inputs  # the fourth only names it in an error
        return _Computation(op.name, tuple(map(self._identity, inputs)))

    def _fields(self, op: Op, made: str) -> Iterator[tuple[_Computation, Input]]:
        """The loads from an object that an operation makes in a register, each with the input that it would give."""
        for selector, value in zip(_SELECTORS.get(op.name, ()), op.inputs, strict=False):
            yield _Computation(selector, (made,)), value
        if op.name == "make-record" and (record_type := self._identity(op.inputs[0])) != made:
            for position, value in enumerate(op.inputs[1:]):
                yield _Computation("record-ref", (made, record_type, self._identity(Const(position)))), value

    def _stored(self, op: Op) -> Iterator[tuple[_Computation, str]]:
        """The load that would give back the register which an operation stores."""
        match op:
            case Op("record-set!", (record, Reg(value), *rest)):
                yield self._computation(Op("record-ref", (record, *rest))), value
            case Op(name, (*place, Reg(value))) if name in _LOAD_AFTER:
                yield self._computation(Op(_LOAD_AFTER[name], tuple(place))), value


@cache
def _can_be_reused(operation: str) -> bool:
    return OPERATIONS[operation].effect is Effect.PURE or operation in _CONSTANTS or bool(_LOADS.fullmatch(operation))


def _keep_fields_apart(blocks: list[Block]) -> None:
    """Make each new object from copies of its inputs, in temporaries that the code which follows does not overwrite.

    `coalescing` removes the copies that turn out not to be needed.
    """
    instructions = [each for block in blocks for each in block.all_instructions]
    ops = [op for op in map(expression_of, instructions) if isinstance(op, Op)]
    loaded_from = {name for op in ops if _LOADS.fullmatch(op.name) for name in registers_in(op)}
    taken = {name for each in instructions for name in each.writes}
    for block in blocks:
        spare = (f"tmp{number}" for number in count(1) if f"tmp{number}" not in taken)
        old, block.instructions = block.instructions, []
        for instruction in old:
            match instruction:
                case Assign(target, Op(name, inputs)) if name in _MAKERS and target in loaded_from:
                    copies = {each: Reg(next(spare)) for each in inputs if isinstance(each, Reg)}
                    block.instructions += [
                        Assign(new.name, each, span=instruction.span) for each, new in copies.items()
                    ]
                    inputs = tuple([copies[each] if isinstance(each, Reg) else each for each in inputs])
                    block.instructions.append(replace(instruction, source=Op(name, inputs)))
                case _:
                    block.instructions.append(instruction)


def reuse_subexpressions(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and make an operation whose value is available into a move. `coalescing` then removes the move."""
    structure, reused = Structure(graph), 0
    _keep_fields_apart(structure.blocks)

    def transfer(block: Block, available: _Available) -> _Available:
        available = available.copy()
        for instruction in block.all_instructions:
            available.step(instruction)
        return available

    def across(source: Block, target: Block, available: _Available) -> _Available:
        return _Available() if makes_call(source) or target in structure.headers else available

    def reuse(instruction: Instruction) -> Instruction:
        nonlocal reused
        holder = available.step(instruction)
        if holder is None or not isinstance(instruction, Assign):
            return instruction
        reused += 1
        return replace(instruction, source=Reg(holder))

    for block, at_start in structure.solve_forwards(_Available(), _Available.merged, transfer, across).items():
        available = at_start.copy()
        rewrite_instructions(block, reuse)
    remarks.count(reused, "value", "used again")
