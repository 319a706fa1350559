"""Dominators and natural loops, in the control-flow graph of one procedure."""

from typing import NamedTuple

import networkx as nx

from toolchain.graphs.flow_graph import FlowGraph


class Loop(NamedTuple):
    header: int  # the only block by which the loop can be entered
    blocks: frozenset[int]  # the header included


def find_dominators(graph: FlowGraph, entry: int) -> dict[int, int]:
    """Each block's immediate dominator: the last block that lies on every path to it from the entry."""
    found = nx.immediate_dominators(graph, entry)
    return {block: dominator for block, dominator in found.items() if block != entry}


def find_loops(graph: FlowGraph, entry: int) -> list[Loop]:
    """The natural loops, in the order of their headers.

    A back edge is one whose target, the header, dominates its source. Its loop consists of the header and the blocks
    that reach the source without passing through the header. Back edges to the same header make one loop.
    """
    if all(block < successor for block in graph for successor in graph.successors(block)):
        return []  # a cycle needs an edge that goes back in the text, and most procedures have none
    dominators = find_dominators(graph, entry)
    bodies: dict[int, set[int]] = {}
    component = {block: n for n, blocks in enumerate(nx.strongly_connected_components(graph)) for block in blocks}
    for source, header in graph.edges():
        if component[source] == component[header] and _dominates(header, source, dominators):
            body = nx.ancestors(nx.restricted_view(graph, [header], []), source) if source != header else set()
            bodies.setdefault(header, {header}).update(body & dominators.keys(), [source])
    return [Loop(header, frozenset(body)) for header, body in sorted(bodies.items())]


def _dominates(header: int, block: int, dominators: dict[int, int]) -> bool:
    while block != header and block in dominators:
        block = dominators[block]
    return block == header
