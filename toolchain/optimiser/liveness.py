"""Which registers hold a value that will still be used, at each point of the optimiser's graph."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from runtime.machine.instructions import Assign, Instruction, Op
from toolchain.compiler.generators import CONTINUE, VAL
from toolchain.graphs.solver import BACKWARD, Analysis, solve
from toolchain.optimiser.graph import Block, Fork, Jump, Leave

Registers = frozenset[str]

# These operations have no side effects, and cannot fail on the inputs that the code generator gives them.
REMOVABLE_OPERATIONS = {
    *("cons", "list", "null?", "pair?", "eq?", "eqv?", "not"),
    *("compiled-procedure-env", "extend-environment", "get-global-environment", "make-compiled-procedure"),
    *("make-closure", "closure-ref", "make-box", "box-contents", "global-constant", "library-constant"),
    *("make-record", "record-of-type?"),
}


def is_dead(instruction: Instruction, live_after: Registers) -> bool:
    """Whether an instruction is an assignment that can be removed: its value is unused, and it has no other effect."""
    if not isinstance(instruction, Assign) or instruction.target in live_after:
        return False
    return not isinstance(instruction.source, Op) or instruction.source.name in REMOVABLE_OPERATIONS


def live_before(instruction: Instruction, live_after: Registers) -> Registers:
    """The registers that are live before an instruction.

    A dead assignment does not make its inputs live, so one analysis finds a whole chain of dead assignments.
    """
    return live_after if is_dead(instruction, live_after) else (live_after - instruction.writes) | instruction.reads


def _through(instructions: Sequence[Instruction], live: Registers) -> Registers:
    for instruction in reversed(instructions):
        live = live_before(instruction, live)
    return live


class Edge(NamedTuple):
    """A way from one block to another. One that `is_call` leads to a callee, and any other to a successor."""

    source: int
    target: int
    is_call: bool = False


class NumberedGraph:
    """The optimiser's blocks as the solver takes a graph: each is known by its position in a list."""

    def __init__(self, blocks: list[Block]) -> None:
        self._blocks = blocks
        self._numbers = {block: number for number, block in enumerate(blocks)}
        self._incoming: list[list[Edge]] = [[] for _ in blocks]
        for number in range(len(blocks)):
            for edge in self.edges_from(number):
                self._incoming[edge.target].append(edge)

    def edges_from(self, number: int) -> Iterator[Edge]:
        block = self._blocks[number]
        yield from (Edge(number, self._numbers[successor]) for successor in block.successors)
        if isinstance(block.exit, Leave) and block.exit.callee:
            yield Edge(number, self._numbers[block.exit.callee], is_call=True)

    def edges_into(self, number: int) -> list[Edge]:
        return self._incoming[number]


class Liveness:
    """The registers that are live `at_start` of each block.

    A direct call uses the registers that are live at its callee's entry. For a subroutine, these include the registers
    of its free variables.
    """

    def __init__(self, blocks: list[Block]) -> None:
        self.at_start: dict[Block, Registers] = dict.fromkeys(blocks, frozenset())

        def transfer(number: int, live: Registers) -> Registers:
            block = blocks[number]
            self.at_start[block] = _through(block.instructions, live)
            return self.at_start[block]

        def across(edge: Edge, live: Registers) -> Registers:
            leave = blocks[edge.source].exit
            if not isinstance(leave, Leave):
                return live
            return self.for_setup(leave) if edge.is_call else self.across(leave)

        exits = {number: self.at_exit(block) for number, block in enumerate(blocks)}
        solve(Analysis(BACKWARD, frozenset.union, transfer, across), NumberedGraph(blocks), exits)

    def at_exit(self, block: Block) -> Registers:
        """The registers that are live after a block's instructions, before its exit."""
        match block.exit:
            case Jump(to):
                return self.at_start[to]
            case Fork(test, yes, no):
                return self.at_start[yes] | self.at_start[no] | test.reads
            case Leave() as leave:
                return self.for_setup(leave) | self.across(leave)

    def read_by_exit(self, block: Block) -> Registers:
        """The registers that a block's test reads, or its call."""
        match block.exit:
            case Fork(test):
                return test.reads
            case Leave() as leave:
                return self.for_setup(leave)
        return frozenset()

    def for_callee(self, leave: Leave) -> Registers:
        """The registers that a call passes to its callee.

        An ordinary call sets `continue` itself, so that is left out.
        """
        live = self.at_start[leave.callee] if leave.callee else leave.reads
        return live - {CONTINUE} if leave.returns_to else live

    def for_setup(self, leave: Leave) -> Registers:
        """The registers that a call's setup and its callee read."""
        return _through(leave.setup, self.for_callee(leave))

    def across(self, leave: Leave) -> Registers:
        """The registers that are live across a call, and so have to be saved."""
        return self.at_start[leave.returns_to] - {VAL} if leave.returns_to else frozenset()
