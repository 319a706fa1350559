"""Which registers hold a value that may still be used.

`(save r)` uses r only if what it saves is used after being restored. So stack slots are live or dead too, each known by
the index of its `save`. Registers follow a call into the callee and back; the caller's slots step over it.
"""

from collections.abc import Sequence
from operator import or_
from typing import TypeAlias

from runtime.machine.instructions import FLAG, Instruction, Restore, Save
from toolchain.analysis.blocks import Edge, Kind, Layout
from toolchain.analysis.stack import StackUse
from toolchain.compiler.generators import VAL
from toolchain.graphs.solver import BACKWARD, Analysis, solve

Live: TypeAlias = frozenset[str | int]


class Liveness:
    """`live_in` and `live_out` are for each block, and `before` and `after` for each instruction's index."""

    def __init__(self, layout: Layout, stack: StackUse, edges: Sequence[Edge]) -> None:
        self._layout, self._stack = layout, stack
        handed_over = [name for block in layout.indirect for name in layout.passed_by(block)]
        self._names = layout.subject.registers.union([FLAG, VAL], handed_over)
        start: dict[int, Live] = dict.fromkeys(range(layout.outside), frozenset())
        start |= {layout.end: layout.subject.results, layout.outside: frozenset([VAL])}
        followed = [Edge(block, call.return_point, Kind.AFTER_CALL) for block, call in layout.calls.items()]
        for edge in edges:
            if edge.target == layout.outside and edge.kind in (Kind.CALL, Kind.TAIL_CALL):
                start[edge.source] = frozenset(layout.passed_by(edge.source))
            elif edge.source != layout.outside or edge.kind is Kind.RETURN:
                followed.append(edge)
        analysis = Analysis[Live, Edge](BACKWARD, or_, self._through_block, self._across)
        self._record(solve(analysis, followed, start))

    def _transfer(self, index: int, instruction: Instruction, live: Live) -> Live:
        if self._stack.is_disciplined:
            if isinstance(instruction, Save):
                return live - {index} | {instruction.register} if index in live else live
            if isinstance(instruction, Restore) and instruction.register in live:
                return live - {instruction.register} | self._stack.saves_of.get(index, frozenset())
        return live - instruction.writes | instruction.reads

    def _across(self, edge: Edge, live: Live) -> Live:
        if edge.kind is Kind.AFTER_CALL:
            return live - self._registers(live)
        if call := self._layout.calls.get(edge.source):
            return self._registers(live) | live.intersection([call.save])
        return self._registers(live) if edge.kind is Kind.RETURN else live

    def _through_block(self, number: int, live: Live) -> Live:
        if number != self._layout.outside:
            block = self._layout.blocks[number]
            for index, instruction in zip(reversed(block.indices), reversed(block.instructions), strict=True):
                live = self._transfer(index, instruction, live)
        return live

    def _record(self, at_bottom: dict[int, Live]) -> None:
        self.live_out = {block: self._registers(live) for block, live in at_bottom.items()}
        self.live_in = dict(self.live_out)
        self.before: dict[int, frozenset[str]] = {}
        self.after: dict[int, frozenset[str]] = {}
        for block in self._layout.blocks:
            live, registers = at_bottom[block.id], self.live_out[block.id]
            for index, instruction in zip(reversed(block.indices), reversed(block.instructions), strict=True):
                self.after[index] = registers
                live = self._transfer(index, instruction, live)
                registers = self.before[index] = self._registers(live)
            self.live_in[block.id] = registers

    def _registers(self, live: Live) -> frozenset[str]:
        return self._names.intersection(live)
