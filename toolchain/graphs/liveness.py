"""Liveness: which registers hold a value that may still be used, at each point of a control-flow graph.

`(save r)` uses r only if the saved value is used after it has been restored. So stack slots are live or dead too, and
each is identified by the index of its `save`. The liveness of registers is followed into a callee and back out of it.
The liveness of the caller's slots goes along the after-call edge instead, since the callee does not touch them.
"""

from collections.abc import Mapping
from operator import or_
from typing import TypeAlias

from runtime.machine.instructions import Instruction, Restore, Save
from toolchain.graphs.blocks import Call, Edge, EdgeKind
from toolchain.graphs.flow_graph import FlowGraph
from toolchain.graphs.solver import BACKWARD, Analysis, solve

Live: TypeAlias = frozenset[str | int]
"""The names of the live registers, together with the indices of the saves whose slots are live."""


class Liveness:
    """The live registers: `live_in` and `live_out` by a block's number, `before` and `after` by an instruction's index.

    `used_after` gives, for some blocks, the registers that code beyond the graph reads once the block has run.
    `calls` describes the call that each calling block makes. `saves_of` gives the saves that each restore can take
    back; if it is None, those are not known, and every `save` counts as a use. `outside` is the number of the block
    that stands for all code beyond the graph.
    """

    def __init__(
        self,
        graph: FlowGraph,
        used_after: Mapping[int, frozenset[str]],
        calls: Mapping[int, Call],
        saves_of: Mapping[int, frozenset[int]] | None,
        outside: int,
    ) -> None:
        self._graph, self._calls, self._saves_of, self._outside = graph, calls, saves_of, outside
        read = frozenset(name for block in graph for each in graph.block(block).instructions for name in each.reads)
        self._register_names = read.union(*used_after.values())
        start: dict[int, Live] = {block: used_after.get(block, frozenset()) for block in graph}
        analysis = Analysis[Live, Edge](BACKWARD, or_, self._through_block, self._across)
        self._record(solve(analysis, graph, start))

    def _transfer(self, index: int, instruction: Instruction, live: Live) -> Live:
        """What is live before an instruction, given what is live after it."""
        if self._saves_of is not None:
            if isinstance(instruction, Save):
                return live - {index} | {instruction.register} if index in live else live
            if isinstance(instruction, Restore) and instruction.register in live:
                return live - {instruction.register} | self._saves_of.get(index, frozenset())
        return live - instruction.writes | instruction.reads

    def _across(self, edge: Edge, live: Live) -> Live | None:
        """What is live at an edge's source because it is live at the edge's target."""
        source, target, kind = edge
        if kind is EdgeKind.AFTER_CALL:
            return live - self._registers(live)
        if self._outside in (source, target) and kind in (EdgeKind.CALL, EdgeKind.TAIL_CALL):
            return None  # such a call passes a fixed set of registers, which `used_after` gives
        if call := self._calls.get(source):
            return self._registers(live) | live.intersection([call.save])
        return self._registers(live) if kind is EdgeKind.RETURN else live

    def _through_block(self, number: int, live: Live) -> Live:
        block = self._graph.block(number)
        for index, instruction in zip(reversed(block.indices), reversed(block.instructions), strict=True):
            live = self._transfer(index, instruction, live)
        return live

    def _record(self, at_bottom: dict[int, Live]) -> None:
        """Go through each block once more with the solution, to note the live registers at each instruction."""
        self.live_in: dict[int, frozenset[str]] = {}
        self.live_out: dict[int, frozenset[str]] = {}
        self.before: dict[int, frozenset[str]] = {}
        self.after: dict[int, frozenset[str]] = {}
        for number, live in at_bottom.items():
            block = self._graph.block(number)
            registers = self.live_out[number] = self._registers(live)
            for index, instruction in zip(reversed(block.indices), reversed(block.instructions), strict=True):
                self.after[index] = registers
                live = self._transfer(index, instruction, live)
                registers = self.before[index] = self._registers(live)
            self.live_in[number] = registers

    def _registers(self, live: Live) -> frozenset[str]:
        """The live registers alone, without the stack slots."""
        return self._register_names.intersection(live)
