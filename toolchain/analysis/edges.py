"""The edges of the whole control-flow graph, each with its kind."""

from collections.abc import Iterator, Mapping

from toolchain.analysis.blocks import Edge, Kind, Layout
from toolchain.analysis.flow import Flow
from toolchain.analysis.procedures import Procedure
from toolchain.analysis.stack import StackUse
from toolchain.compiler.generators import CONTINUE


def find_edges(layout: Layout, stack: StackUse, flow: Flow, owners: Mapping[int, Procedure]) -> Iterator[Edge]:
    """A block that can never run keeps the edges that its text shows."""
    called = {edge.target for block in layout.calls for edge in layout.direct[block]} | layout.entries
    called |= {procedure.entry for procedure in owners.values()}
    called -= {layout.end}
    for block in layout.blocks:
        for edge in layout.direct[block.id]:
            if edge.kind is Kind.JUMP and block.id in layout.calls:
                yield edge._replace(kind=Kind.CALL)
            elif edge.kind is Kind.JUMP and edge.target in called and owners[edge.target] is not owners[block.id]:
                yield edge._replace(kind=Kind.TAIL_CALL)
            else:
                yield edge
        if register := layout.indirect.get(block.id):
            kind = _indirect_kind(layout, stack, block.id, register)
            yield from (Edge(block.id, target, kind) for target in sorted(flow.successors.get(block.id, ())))
    for target in sorted(flow.successors.get(layout.outside, ())):
        yield Edge(layout.outside, target, Kind.CALL if target in layout.entries else Kind.RETURN)


def _indirect_kind(layout: Layout, stack: StackUse, block: int, register: str) -> Kind:
    if block in layout.calls:
        return Kind.CALL
    if block in layout.entering:
        return Kind.TAIL_CALL
    holds_return_address = block in stack.on_exit and register in stack.on_exit[block].holders
    return Kind.RETURN if holds_return_address or register == CONTINUE else Kind.JUMP
