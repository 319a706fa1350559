"""The worklist solver that every data-flow analysis shares. An analysis supplies only its equations.

The analyses behind `report` and `check` are solved on a `FlowGraph`, which is a networkx graph. The optimiser's
liveness is solved on the optimiser's own linked blocks, because importing networkx would make every `schemec run -O2`
slow to start. So the solver asks for no more than the small protocol `Graph`, which both provide.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from heapq import heapify, heappop, heappush
from typing import Generic, Protocol, TypeVar


class NumberedEdge(Protocol):
    """All that the solver asks of an edge: the numbers of the blocks at its ends."""

    @property
    def source(self) -> int: ...

    @property
    def target(self) -> int: ...


Fact = TypeVar("Fact")
Edge = TypeVar("Edge", bound=NumberedEdge)
Edge_co = TypeVar("Edge_co", bound=NumberedEdge, covariant=True)


class Graph(Protocol[Edge_co]):
    """All that the solver asks of a graph: the edges that leave and enter the block with a given number."""

    def edges_from(self, block: int, /) -> Iterable[Edge_co]: ...

    def edges_into(self, block: int, /) -> Iterable[Edge_co]: ...


class Direction(Enum):
    FORWARD = 1
    BACKWARD = -1


FORWARD, BACKWARD = Direction.FORWARD, Direction.BACKWARD


@dataclass(frozen=True)
class Analysis(Generic[Fact, Edge]):
    """The equations of a data-flow analysis.

    `merge` combines the facts of two paths that meet. `transfer` takes a fact through the block with a given number.
    `across` takes a fact along an edge, or returns None if the analysis does not follow that edge.
    """

    direction: Direction
    merge: Callable[[Fact, Fact], Fact]
    transfer: Callable[[int, Fact], Fact]
    across: Callable[[Edge, Fact], Fact | None] = lambda edge, fact: fact


def solve(analysis: Analysis[Fact, Edge], graph: Graph[Edge], start: Mapping[int, Fact]) -> dict[int, Fact]:
    """Spread the facts in `start` through the graph until none changes, and return the fact that enters each block.

    A fact enters a block at its top in a forward analysis, and at its bottom in a backward one. Blocks that no fact
    reaches are left out.
    """
    is_forward, sign = analysis.direction is FORWARD, analysis.direction.value
    facts = dict(start)
    waiting = set(facts)
    # Blocks are taken in the order of the text, or in reverse for a backward analysis, so that few are visited twice.
    worklist = [sign * block for block in waiting]
    heapify(worklist)
    while worklist:
        block = sign * heappop(worklist)
        waiting.remove(block)
        result = analysis.transfer(block, facts[block])
        for edge in graph.edges_from(block) if is_forward else graph.edges_into(block):
            neighbour = edge.target if is_forward else edge.source
            fact = analysis.across(edge, result)
            if fact is None:
                continue
            if neighbour in facts and (fact := analysis.merge(facts[neighbour], fact)) == facts[neighbour]:
                continue
            facts[neighbour] = fact
            if neighbour not in waiting:
                waiting.add(neighbour)
                heappush(worklist, sign * neighbour)
    return facts
