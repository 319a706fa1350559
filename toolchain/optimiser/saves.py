"""The pass that places saves and restores.

A call saves only the registers that are live after it, and a register is not restored until it is needed. So one that
is still on the stack when the next call comes is not saved again.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile

from runtime.data.source import Span
from runtime.machine.instructions import Instruction, Note, Restore, Save
from toolchain.compiler.generators import CONTINUE
from toolchain.optimiser.graph import Block, Graph, Jump, Leave
from toolchain.optimiser.liveness import Liveness
from toolchain.optimiser.remarks import Remarks

Stack = tuple[Save, ...]
"""What the routine has on the stack, deepest first. A register that is there must be restored before it is used."""


def place_saves(graph: Graph, remarks: Remarks) -> None:
    liveness = Liveness(graph.blocks())
    run_placers([Placer(routine.blocks(), liveness) for routine in graph.routines], remarks)


def run_placers(placers: Sequence["Placer"], remarks: Remarks) -> None:
    for placer in placers:
        placer.place()
    remarks.count(sum(placer.placed for placer in placers), "save", "needed")
    remarks.count(sum(placer.spared for placer in placers), "save", "spared by leaving a register on the stack")


class Placer:
    """Places one routine's saves and restores, and counts the saves that it `placed` and those that it `spared`."""

    def __init__(self, blocks: list[Block], liveness: Liveness) -> None:
        self._blocks = blocks
        self._liveness = liveness
        self._numbers = {block: number for number, block in enumerate(blocks)}
        self._predecessors: defaultdict[Block, list[Block]] = defaultdict(list)
        self._reads: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)  # block and instruction, in order
        self._after: dict[Block, Stack] = {}
        self.placed = self.spared = 0
        for number, block in enumerate(blocks):
            for successor in dict.fromkeys(block.successors):
                self._predecessors[successor].append(block)
            all_reads = [*(each.reads for each in block.instructions), liveness.read_by_exit(block)]
            for index, reads in enumerate(all_reads):
                for register in reads:
                    self._reads[register].append((number, index))

    def place(self) -> None:
        """Place saves and restores within each block, and then on each edge whose ends have different stacks."""
        at_start: dict[Block, Stack] = {}
        for block in self._blocks:
            at_start[block] = self._at_start(block)
            self._after[block] = self._place_in(block, at_start[block])
        for block in self._blocks:
            for successor in dict.fromkeys(block.successors):
                has, wanted = self._after[block], at_start[successor]
                kept = len(common_bottom([has, wanted]))
                if changes := [*_restores(has[kept:]), *wanted[kept:]]:
                    _insert_on_edge(block, successor, changes)

    def _at_start(self, block: Block) -> Stack:
        """The stack at the start of a block: the part that all its predecessors have in common.

        A loop's back edge has not been visited yet, so a loop starts with an empty stack, or with just the registers
        that `hoisting` chose for it.
        """
        if block.held and isinstance(call := block.exit, Leave):
            self.placed += len(block.held)
            return tuple(self._saves(block.held, block, call.span, Note("still needed after the loop")))
        return common_bottom([self._after.get(each, ()) for each in self._predecessors[block]])

    def _place_in(self, block: Block, stack: Stack) -> Stack:
        """Add a block's saves and restores, given the stack at its start, and return the stack at its end."""
        instructions, block.instructions = block.instructions, []
        for instruction in instructions:
            if stack:
                stack = _restore_down_to(instruction.reads | instruction.writes, stack, block)
            block.instructions.append(instruction)
        stack = _restore_down_to(self._liveness.read_by_exit(block), stack, block)
        if not isinstance(leave := block.exit, Leave):
            return stack
        needed = self._liveness.across(leave)
        stack = _restore_down_to({save.register for save in stack} - needed, stack, block)
        note = Note("still needed after {}", (leave.span,))
        saves = self._saves(needed - {save.register for save in stack}, leave.returns_to or block, leave.span, note)
        block.instructions += saves
        self.placed += len(saves)
        self.spared += len(stack)
        return (*stack, *saves)

    def _saves(self, registers: Iterable[str], after_call: Block, span: Span | None, note: Note) -> list[Save]:
        """Saves of some registers, ordered so that the one that will be needed last goes deepest."""
        order = sorted(registers, key=lambda each: (each == CONTINUE, self._next_use(each, after_call), each))
        return [Save(register, span=span, note=note) for register in reversed(order)]

    def _next_use(self, register: str, start: Block) -> tuple[int, ...]:
        """How late a register is first read from the start of a block on: the numbers of a block and an instruction."""
        reads = self._reads[register]
        index = bisect_left(reads, (self._numbers[start], 0))
        return reads[index] if index < len(reads) else (len(self._blocks), 0)


def common_bottom(stacks: list[Stack]) -> Stack:
    """The entries at the bottom that all the stacks share."""
    levels = takewhile(lambda saves: len(set(saves)) == 1, zip(*stacks, strict=False))
    return tuple([saves[0] for saves in levels])


def _restore_down_to(registers: frozenset[str] | set[str], stack: Stack, block: Block) -> Stack:
    """Append restores to a block until none of these registers is on the stack, and return the rest of the stack."""
    depth = next((depth for depth, save in enumerate(stack) if save.register in registers), len(stack))
    block.instructions += _restores(stack[depth:])
    return stack[:depth]


def _restores(saves: Stack) -> list[Instruction]:
    return [Restore(save.register, span=save.span) for save in reversed(saves)]


def _insert_on_edge(block: Block, successor: Block, instructions: list[Instruction]) -> None:
    """Make some instructions run between a block and its successor, in a new block if that is necessary."""
    if isinstance(block.exit, Jump):
        block.instructions += instructions
    else:
        stem = (
            "after-call"
            if isinstance(block.exit, Leave)
            else "restore"
            if isinstance(instructions[-1], Restore)
            else "save"
        )
        block.redirect(successor, Block(stem, None, block.seldom, instructions, Jump(successor, instructions[0].span)))
