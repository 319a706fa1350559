"""The parts of a control-flow graph: basic blocks, the edges between them, and calls."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from runtime.machine.instructions import Branch, Goto, Instruction, Label, Statement


@dataclass(frozen=True, slots=True, eq=False)
class Block:
    """A basic block: instructions that are entered only at the first, and left only after the last."""

    id: int  # blocks are numbered in the order of the text
    labels: tuple[str, ...]  # the labels that stand directly before its first instruction
    indices: range  # the positions of its instructions among all the statements of the code
    instructions: tuple[Instruction, ...]

    @property
    def last(self) -> Instruction | None:
        return self.instructions[-1] if self.instructions else None

    def numbered(self) -> Iterator[tuple[int, Instruction]]:
        """Each instruction, with its index among the statements."""
        return zip(self.indices, self.instructions, strict=True)


class EdgeKind(StrEnum):
    FALL_THROUGH = "fall-through"
    BRANCH = "branch"
    JUMP = "jump"
    CALL = "call"
    TAIL_CALL = "tail-call"
    RETURN = "return"
    # The machine never takes this edge. It leads from a call straight to its return point, so that an analysis of
    # one procedure can step over the callee.
    AFTER_CALL = "after-call"


class Edge(NamedTuple):
    """An edge between the blocks with two numbers."""

    source: int
    target: int
    kind: EdgeKind


class Call(NamedTuple):
    """How a block calls a procedure: it puts a return address in a register, and then jumps."""

    register: str
    return_point: int
    save: int | None  # the index of the `save` that also pushed the return address, if the callee is to pop it


def split_into_blocks(statements: Sequence[Statement], is_error_exit: Callable[[Instruction], bool]) -> list[Block]:
    """The basic blocks of some code. The last one has no instructions, and is where the machine stops.

    A block starts at a label. It ends after a `branch`, a `goto`, or an instruction that always signals an error.
    """
    blocks: list[Block] = []
    labels: list[str] = []
    instructions: list[Instruction] = []

    def end_block(stop: int) -> None:
        blocks.append(Block(len(blocks), tuple(labels), range(stop - len(instructions), stop), tuple(instructions)))
        labels.clear()
        instructions.clear()

    for index, statement in enumerate(statements):
        if isinstance(statement, Label):
            if instructions:
                end_block(index)
            labels.append(statement.name)
        else:
            instructions.append(statement)
            if isinstance(statement, (Branch, Goto)) or is_error_exit(statement):
                end_block(index + 1)
    if instructions:
        end_block(len(statements))
    end_block(len(statements))
    return blocks
