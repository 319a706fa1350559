"""What several passes ask of a graph: its entries, its natural loops, and the solution of a forward analysis."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from runtime.machine.instructions import Assign, Expression, Instruction, Op, Perform, Reg, Test
from toolchain.graphs.solver import FORWARD, Analysis, solve
from toolchain.optimiser.graph import Block, Fork, Graph, Leave, callees
from toolchain.optimiser.liveness import Edge, NumberedGraph

Fact = TypeVar("Fact")


class Structure:
    """A graph's blocks in reverse postorder, and how they are joined. It is out of date once an exit has changed.

    `entries` are the blocks that other routines may jump to. Nothing is known there, and nothing is on the stack.
    `headers` are the blocks that a back edge leads to, so every cycle has one.
    """

    def __init__(self, graph: Graph) -> None:
        self.blocks = graph.blocks()
        self.numbers = {block: number for number, block in enumerate(self.blocks)}
        self.predecessors: defaultdict[Block, list[Block]] = defaultdict(list)
        for block in self.blocks:
            for successor in dict.fromkeys(block.successors):
                self.predecessors[successor].append(block)
        returns = {block.exit.returns_to for block in self.blocks if isinstance(block.exit, Leave)}
        self.entries = {routine.entry for routine in graph.routines}.union(
            callees(self.blocks), (block for block in self.blocks if block.label and block not in returns)
        )
        self.headers = {block for block in self.blocks if self.back_edges(block)}

    def back_edges(self, header: Block) -> list[Block]:
        """The blocks that go back to this one."""
        return [each for each in self.predecessors[header] if self.numbers[each] >= self.numbers[header]]

    def loops(self) -> dict[Block, set[Block]]:
        """The blocks of each natural loop, by its header, outermost first. A loop with a second way in is left out."""
        loops = {}
        for header in sorted(self.headers, key=self.numbers.__getitem__):
            inside = self.leading_to(self.back_edges(header), avoiding=header) | {header}
            if self.entries.isdisjoint(inside - {header}):
                loops[header] = inside
        return loops

    def leading_to(self, ends: Iterable[Block], avoiding: Block | None = None) -> set[Block]:
        """These blocks, and all that have a path to one of them."""
        found, pending = set(), list(ends)
        while pending:
            if (block := pending.pop()) not in found and block is not avoiding:
                found.add(block)
                pending += self.predecessors[block]
        return found

    def solve_forwards(
        self,
        at_entry: Fact,
        merge: Callable[[Fact, Fact], Fact],
        transfer: Callable[[Block, Fact], Fact],
        across: Callable[[Block, Block, Fact], Fact | None],
    ) -> dict[Block, Fact]:
        """The fact at the start of each block that one reaches. Calls are stepped over."""
        blocks = self.blocks
        analysis = Analysis[Fact, Edge](
            FORWARD,
            merge,
            lambda number, fact: transfer(blocks[number], fact),
            lambda edge, fact: None if edge.is_call else across(blocks[edge.source], blocks[edge.target], fact),
        )
        facts = solve(analysis, NumberedGraph(blocks), {self.numbers[entry]: at_entry for entry in self.entries})
        return {blocks[number]: facts[number] for number in sorted(facts)}


def makes_call(block: Block) -> bool:
    """Whether a block ends in a call that comes back."""
    return isinstance(block.exit, Leave) and block.exit.returns_to is not None


def with_expression(instruction: Instruction, expression: Expression) -> Instruction:
    """An assignment, a test or a `perform`, with another expression in the place of its own."""
    match instruction:
        case Assign():
            return replace(instruction, source=expression)
        case Test() if isinstance(expression, Op | Reg):
            return replace(instruction, condition=expression)
    assert isinstance(instruction, Perform) and isinstance(expression, Op)
    return replace(instruction, action=expression)


def rewrite_instructions(block: Block, rewrite: Callable[[Instruction], Instruction | None]) -> None:
    """Replace each of a block's `all_instructions`, in order. One that becomes None is removed."""
    block.instructions = list(filter(None, map(rewrite, block.instructions)))
    match block.exit:
        case Fork(test) as fork:
            rewritten = rewrite(test)
            assert isinstance(rewritten, Test)
            fork.test = rewritten
        case Leave(setup=setup) as leave:
            leave.setup = list(filter(None, map(rewrite, setup)))
