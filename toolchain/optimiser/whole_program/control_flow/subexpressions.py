"""Common subexpression elimination: an operation is not done again while a register still has its value.

No value is kept over a call, which would cost a save, or from one iteration of a loop to the next.
"""

import re
from collections.abc import Hashable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from runtime.machine.instructions import Assign, Const, Input, Instruction, LabelRef, Op, Reg, expression_of
from runtime.machine.operations import Effect
from runtime.table import OPERATIONS
from toolchain.optimiser.graph import Block, Graph
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.control_flow.structure import Structure, makes_call, rewrite_instructions

_CONSTANTS = frozenset(["get-global-environment", "global-constant", "library-constant", "vector-length"])
_LOADS = re.compile("c[ad]+r|(vector|string|record|closure)-ref|string-length|box-contents|lookup-variable-value")
_MOST_AVAILABLE = 16  # older values are forgotten, which keeps the time linear


class _Computation(NamedTuple):
    """An operation and its inputs, in which a register stands for whatever value it has now."""

    operation: str
    inputs: tuple[Hashable, ...]


_Available = dict[_Computation, str]
"""The computations that have been done on every path to some point, each with a register that still has its value."""


def reuse_subexpressions(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and make an operation whose value is available into a move. `coalescing` then removes the move."""
    structure, reused = Structure(graph), 0

    def transfer(block: Block, available: _Available) -> _Available:
        available = dict(available)
        for instruction in block.all_instructions:
            _step(instruction, available)
        return available

    def across(source: Block, target: Block, available: _Available) -> _Available:
        return {} if makes_call(source) or target in structure.headers else available

    def reuse(instruction: Instruction) -> Instruction:
        nonlocal reused
        holder = _step(instruction, available)
        if holder is None or not isinstance(instruction, Assign):
            return instruction
        reused += 1
        return replace(instruction, source=Reg(holder))

    for block, at_start in structure.solve_forwards(_Available(), _common, transfer, across).items():
        available = dict(at_start)
        rewrite_instructions(block, reuse)
    remarks.count(reused, "value", "used again")


def _common(one: _Available, other: _Available) -> _Available:
    return {computation: register for computation, register in one.items() if other.get(computation) == register}


def _step(instruction: Instruction, available: _Available) -> str | None:
    """Bring `available` up to date over an instruction. Return the register that had its value already, if one did."""
    expression = expression_of(instruction)
    if isinstance(expression, Op) and OPERATIONS[expression.name].effect >= Effect.WRITES:
        for load in [each for each in available if _LOADS.fullmatch(each.operation)]:
            del available[load]
    if not isinstance(instruction, Assign):
        return None
    computation, target = _computation(instruction), instruction.target
    holder = available.get(computation) if computation else None
    if holder != target:
        for stale in [each for each, register in available.items() if register == target or target in each.inputs]:
            del available[stale]
        if computation and target not in computation.inputs:
            available.setdefault(computation, target)
        if len(available) > _MOST_AVAILABLE:
            del available[next(iter(available))]
    return holder


def _computation(assignment: Assign) -> _Computation | None:
    match assignment.source:
        case Op(name, inputs) if _can_be_reused(name) and not any(isinstance(each, LabelRef) for each in inputs):
            return _Computation(name, tuple(map(_identity, inputs)))
    return None


@cache
def _can_be_reused(operation: str) -> bool:
    return OPERATIONS[operation].effect is Effect.PURE or operation in _CONSTANTS or bool(_LOADS.fullmatch(operation))


def _identity(each: Input) -> Hashable:
    """Two constants may print alike and yet be different objects."""
    if isinstance(each, Const):
        return (each.value,) if type(each.value) is int else id(each.value)
    return each.name
