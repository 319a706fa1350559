"""The one worklist solver. A data-flow analysis is only its equations."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from heapq import heapify, heappop, heappush
from typing import Generic, Protocol, TypeVar


class Arrow(Protocol):
    """All that the solver asks of an edge: the numbers of the blocks at its ends."""

    @property
    def source(self) -> int: ...

    @property
    def target(self) -> int: ...


Fact = TypeVar("Fact")
Edge = TypeVar("Edge", bound=Arrow)


class Direction(Enum):
    FORWARD = 1
    BACKWARD = -1


FORWARD, BACKWARD = Direction.FORWARD, Direction.BACKWARD


@dataclass(frozen=True)
class Analysis(Generic[Fact, Edge]):
    """`transfer` takes a fact through the block with a given number, and `across` takes it along an edge."""

    direction: Direction
    merge: Callable[[Fact, Fact], Fact]
    transfer: Callable[[int, Fact], Fact]
    across: Callable[[Edge, Fact], Fact] = lambda edge, fact: fact


def solve(analysis: Analysis[Fact, Edge], edges: Iterable[Edge], start: Mapping[int, Fact]) -> dict[int, Fact]:
    """The fact that goes into each block that `start` leads to: at its top if forward, at its bottom if backward."""
    sign = analysis.direction.value
    onward: dict[int, list[tuple[int, Edge]]] = {}
    for edge in edges:
        origin, destination = (edge.source, edge.target)[::sign]
        onward.setdefault(origin, []).append((destination, edge))

    facts = dict(start)
    waiting = set(facts)
    worklist = [sign * block for block in waiting]  # in the order of the text, few blocks are visited twice
    heapify(worklist)
    while worklist:
        block = sign * heappop(worklist)
        waiting.remove(block)
        result = analysis.transfer(block, facts[block])
        for destination, edge in onward.get(block, ()):
            fact = analysis.across(edge, result)
            if destination in facts and (fact := analysis.merge(facts[destination], fact)) == facts[destination]:
                continue
            facts[destination] = fact
            if destination not in waiting:
                waiting.add(destination)
                heappush(worklist, sign * destination)
    return facts
