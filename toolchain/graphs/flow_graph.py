"""The control-flow graph of register code, as a networkx graph."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Self

import networkx as nx

from toolchain.graphs.blocks import Block, Edge, EdgeKind

if TYPE_CHECKING:
    _MultiDiGraph = nx.MultiDiGraph[int]
else:  # in some versions of networkx the class cannot be subscripted
    _MultiDiGraph = nx.MultiDiGraph


class FlowGraph(_MultiDiGraph):
    """A node is a block's number, and has the `Block` as its attribute "block". An edge's key is its `EdgeKind`.

    It is a multigraph because two edges can join the same blocks. For example, a `branch` to the very next
    instruction has both a branch edge and a fall-through edge.
    """

    # These are networkx's own tables. The methods below read them directly because the solver calls those methods in
    # its inner loop, and the public `succ` and `pred` would build a view object for every edge.
    _succ: dict[int, dict[int, dict[EdgeKind, object]]]
    _pred: dict[int, dict[int, dict[EdgeKind, object]]]

    @classmethod
    def of(cls, blocks: Iterable[Block], edges: Iterable[Edge]) -> Self:
        graph = cls()
        for block in blocks:
            graph.add_block(block)
        for edge in edges:
            graph.add_edge(*edge)
        return graph

    def add_block(self, block: Block) -> None:
        self.add_node(block.id, block=block)

    def block(self, number: int) -> Block:
        block: Block = self.nodes[number]["block"]
        return block

    def edges_from(self, block: int) -> list[Edge]:
        return [Edge(block, target, kind) for target, kinds in self._succ[block].items() for kind in kinds]

    def edges_into(self, block: int) -> list[Edge]:
        return [Edge(source, block, kind) for source, kinds in self._pred[block].items() for kind in kinds]

    def jumps_from(self, block: int) -> list[Edge]:
        """The edges that the machine can take out of a block, which are all but an after-call edge."""
        return [edge for edge in self.edges_from(block) if edge.kind is not EdgeKind.AFTER_CALL]

    def local_edges_from(self, block: int) -> list[Edge]:
        """The edges out of a block when calls are stepped over: a block that calls has only its after-call edge."""
        edges = self.edges_from(block)
        return [edge for edge in edges if edge.kind is EdgeKind.AFTER_CALL] or edges

    def reachable_locally(self, start: int, follows: Callable[[Edge], bool]) -> set[int]:
        """`start`, and the blocks that it leads to along the local edges that `follows` accepts."""

        def neighbours(block: int) -> Iterator[int]:
            return (edge.target for edge in self.local_edges_from(block) if follows(edge))

        return {start, *(target for _, target in nx.generic_bfs_edges(self, start, neighbours))}
