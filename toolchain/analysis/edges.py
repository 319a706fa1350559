"""The complete control-flow graph: the edges that the text shows, and those of the jumps through registers."""

from collections.abc import Iterator, Mapping

from toolchain.analysis.jump_targets import JumpTargets
from toolchain.analysis.layout import Layout
from toolchain.analysis.procedures import Procedure
from toolchain.analysis.stack import StackUse
from toolchain.compiler.generators import CONTINUE
from toolchain.graphs.blocks import Edge, EdgeKind


def find_edges(
    layout: Layout, stack: StackUse, targets: JumpTargets, owners: Mapping[int, Procedure]
) -> Iterator[Edge]:
    """Every edge, with calls, tail calls and returns told apart from other jumps.

    A block that can never run has only the edges that its text shows.
    """
    called = layout.call_targets() | layout.entries | {procedure.entry for procedure in owners.values()}
    called.update(block for entry in layout.flat_closures for block in layout.start_of(entry))
    called -= {layout.end}
    for block in layout.graph:
        if register := layout.indirect_jumps.get(block):
            kind = _indirect_kind(layout, stack, block, register)
            yield from (Edge(block, target, kind) for target in targets.of(block))
        for edge in layout.graph.edges_from(block):
            if edge.kind is EdgeKind.JUMP and block in layout.calls:
                yield edge._replace(kind=EdgeKind.CALL)
            elif edge.kind is EdgeKind.JUMP and edge.target in called and owners[edge.target] is not owners[block]:
                yield edge._replace(kind=EdgeKind.TAIL_CALL)
            else:
                yield edge
    for target in targets.of(layout.outside):
        yield Edge(layout.outside, target, EdgeKind.CALL if target in layout.entries else EdgeKind.RETURN)


def _indirect_kind(layout: Layout, stack: StackUse, block: int, register: str) -> EdgeKind:
    if block in layout.calls:
        return EdgeKind.CALL
    if block in layout.entry_jumps:
        return EdgeKind.TAIL_CALL
    holds_return_address = block in stack.on_exit and register in stack.on_exit[block].link_registers
    return EdgeKind.RETURN if holds_return_address or register == CONTINUE else EdgeKind.JUMP
