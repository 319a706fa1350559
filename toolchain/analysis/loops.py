"""Dominators and natural loops, for the edges of one procedure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from toolchain.analysis.blocks import Edge

if TYPE_CHECKING:
    import networkx as nx


class Loop(NamedTuple):
    header: int
    blocks: frozenset[int]


def find_dominators(entry: int, edges: Sequence[Edge]) -> dict[int, int]:
    import networkx as nx

    found = nx.immediate_dominators(_graph(entry, edges), entry)
    return {block: dominator for block, dominator in found.items() if block != entry}


def find_loops(entry: int, edges: Sequence[Edge]) -> list[Loop]:
    """An edge closes a loop if it leads to a header that dominates its source. The body is all that leads to it."""
    if all(edge.source < edge.target for edge in edges):
        return []
    import networkx as nx

    graph, dominators = _graph(entry, edges), find_dominators(entry, edges)
    bodies: dict[int, set[int]] = {}
    cycle_of = {block: n for n, blocks in enumerate(nx.strongly_connected_components(graph)) for block in blocks}
    for source, header in graph.edges:
        if cycle_of[source] == cycle_of[header] and _dominates(header, source, dominators):
            body = nx.ancestors(nx.restricted_view(graph, [header], []), source) if source != header else set()
            bodies.setdefault(header, {header}).update(body & dominators.keys(), [source])
    return [Loop(header, frozenset(body)) for header, body in sorted(bodies.items())]


def _dominates(header: int, block: int, dominators: dict[int, int]) -> bool:
    while block != header and block in dominators:
        block = dominators[block]
    return block == header


def _graph(entry: int, edges: Sequence[Edge]) -> nx.DiGraph[int]:
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_node(entry)
    graph.add_edges_from((edge.source, edge.target) for edge in edges)
    return graph
