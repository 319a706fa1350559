"""The pass that places saves and restores at -O3. It is -O2's, but looks further ahead.

A register stays on the stack through a loop that does not use it. Where paths join, one that only some of them have
saved stays there if it would soon be saved again.
"""

from collections.abc import Mapping
from itertools import takewhile

from runtime.machine.instructions import Assign, Note, Op, Restore
from toolchain.compiler.generators import CONTINUE, VAL
from toolchain.graphs.solver import BACKWARD, Analysis, solve
from toolchain.optimiser.graph import Block, Graph, Leave
from toolchain.optimiser.liveness import Edge, Liveness, NumberedGraph, Registers
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.saves import Placer, Stack, common_bottom, run_placers
from toolchain.optimiser.whole_program.control_flow.held_registers import registers_used
from toolchain.optimiser.whole_program.control_flow.structure import Structure, makes_call

_Waits = Mapping[str, int]
"""For each live register, the fewest calls that are made before it is next read."""

_LONGEST_WAIT = 8  # longer waits count as this, so that the analysis is quick


def place_saves(graph: Graph, remarks: Remarks) -> None:
    structure = Structure(graph)
    if not any(map(makes_call, structure.blocks)):
        return
    liveness = Liveness(structure.blocks)
    waits = _find_waits(structure.blocks, liveness)
    used = {header: registers_used(inside, liveness) for header, inside in structure.loops().items()}
    run_placers([_Placer(each.blocks(), liveness, structure, waits, used) for each in graph.routines], remarks)
    for block in structure.blocks:
        _restore_before_finding_entry(block)


def _find_waits(blocks: list[Block], liveness: Liveness) -> dict[Block, _Waits]:
    """The waits at the start of each block. Paths to errors are ignored."""
    at_start: dict[Block, _Waits] = {}

    def transfer(number: int, at_end: _Waits) -> _Waits:
        block, waits = blocks[number], dict(at_end)
        for instruction in reversed(block.instructions):
            for register in instruction.writes:
                waits.pop(register, None)
            waits.update(dict.fromkeys(instruction.reads, 0))
        at_start[block] = waits
        return waits

    def across(edge: Edge, waits: _Waits) -> _Waits | None:
        if edge.is_call or blocks[edge.target].seldom:
            return None
        if not makes_call(blocks[edge.source]):
            return waits
        return {register: min(wait + 1, _LONGEST_WAIT) for register, wait in waits.items() if register != VAL}

    def shorter(one: _Waits, other: _Waits) -> _Waits:
        return {**one, **{register: min(wait, one.get(register, wait)) for register, wait in other.items()}}

    exits = {number: dict.fromkeys(liveness.read_by_exit(block), 0) for number, block in enumerate(blocks)}
    solve(Analysis[_Waits, Edge](BACKWARD, shorter, transfer, across), NumberedGraph(blocks), exits)
    return at_start


class _Placer(Placer):
    def __init__(
        self,
        blocks: list[Block],
        liveness: Liveness,
        structure: Structure,
        waits: Mapping[Block, _Waits],
        used_in_loop: Mapping[Block, Registers],
    ) -> None:
        super().__init__(blocks, liveness)
        self._structure, self._waits, self._used_in_loop = structure, waits, used_in_loop
        self._last_call = {  # the last that each register is live across
            register: number
            for number, block in enumerate(blocks)
            if isinstance(block.exit, Leave)
            for register in liveness.across(block.exit)
        }

    def _at_start(self, block: Block) -> Stack:
        arriving = [self._after[each] for each in self._predecessors[block] if each in self._after]
        if block in self._structure.entries:
            return ()
        if block in self._structure.headers:
            return self._at_header(block, common_bottom(arriving))
        common, waits = common_bottom(arriving), self._waits[block]
        if not waits.get(CONTINUE):  # some path from here makes no call
            return common
        extras = [tuple(takewhile(lambda save: waits.get(save.register), each[len(common) :])) for each in arriving]
        return common + max(extras, key=len)

    def _at_header(self, header: Block, arriving: Stack) -> Stack:
        """What a loop leaves on the stack: the bottom that it never uses, and the registers that it is to hold."""
        if header not in self._used_in_loop:
            return ()
        idle = self._liveness.at_start[header] - self._used_in_loop[header]
        kept = tuple(takewhile(lambda save: save.register in idle, arriving))
        held = (header.held & idle) - {save.register for save in kept}
        span = next((each.span for block in (header, *header.successors) for each in block.all_instructions), None)
        self.placed += len(held)
        return (*kept, *self._saves(held, header, span, Note("still needed after the loop")))

    def _next_use(self, register: str, start: Block) -> tuple[int, ...]:
        """Of the registers that are read before the same call, the one that will be saved the longest goes deepest."""
        wait = self._waits[start].get(register, _LONGEST_WAIT)
        return wait, self._last_call.get(register, 0), *super()._next_use(register, start)


def _restore_before_finding_entry(block: Block) -> None:
    """Keep a tail call's `direct-entry` next to its jump, as in any other call, so that the two are one step in C."""
    instructions = block.instructions
    restores = len(list(takewhile(lambda each: isinstance(each, Restore), reversed(instructions))))
    match instructions[-restores - 1 :]:
        case [Assign(source=Op("direct-entry")) as entry, *others]:
            instructions[-restores - 1 :] = [*others, entry]
