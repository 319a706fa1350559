"""The abstract values that `flow` follows, and the network of cells that they spread through.

Only what can lead to a jump is followed: labels, procedures, and the environments and argument lists that carry them.
A value that goes where it cannot be followed, such as into a pair or to the library, *escapes*. Whatever comes back
from such a place is `UNKNOWN`, which stands for every value that has escaped.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias


class Opaque(Enum):
    UNKNOWN = "anything that has escaped, or that other code has made"
    FOREIGN = "a procedure or label of other code"
    PRIMITIVE = "a primitive, which may store its arguments or give something stored"
    PREDICATE = "a primitive that only looks at its arguments"

    __hash__ = object.__hash__  # Enum's own is written in Python, and these are hashed all the time


UNKNOWN, FOREIGN, PRIMITIVE, PREDICATE = Opaque


class Cell:
    """The values that one place may hold."""

    __slots__ = ("listeners", "successors", "values")

    def __init__(self) -> None:
        self.values: dict[Abstract, bool] = {}  # whether each has been passed on yet
        self.successors: list[Cell] = []
        self.listeners: list[Callable[[Abstract], None]] = []


@dataclass(eq=False, slots=True)
class Closure:
    """All the procedures that are made with one entry point."""

    entry: int
    environment: Cell = field(default_factory=Cell)


@dataclass(eq=False, slots=True)
class Arguments:
    """All the pairs of argument lists that one instruction makes."""

    first: Cell
    rest: Cell


@dataclass(eq=False, slots=True)
class Frame:
    """All the frames that one instruction makes. The global frame has no `enclosing`."""

    names: tuple[str, ...]
    enclosing: Cell | None
    variables: dict[str, Cell] = field(default_factory=dict)
    visible: dict[str, Cell] = field(default_factory=dict)  # what a name means here, wherever it is bound


Abstract: TypeAlias = int | Opaque | Closure | Arguments | Frame
"""An int is a label: the number of its block."""


class Network:
    """A cell keeps at most `capacity` values apart. Any more escape, which keeps the work linear in the code's size."""

    def __init__(self, capacity: float) -> None:
        self._capacity = capacity
        self._news: deque[tuple[Cell, Abstract]] = deque()
        self.tasks: deque[Callable[[], None]] = deque()  # work put off, so that nothing recurses along the code
        self.escaped = Cell()
        self.unknown = self.holding(UNKNOWN)

    def holding(self, value: Abstract) -> Cell:
        cell = Cell()
        self.add(cell, value)
        return cell

    def add(self, cell: Cell, value: Abstract) -> None:
        if value in cell.values:
            return
        if len(cell.values) >= self._capacity and cell is not self.escaped and not isinstance(value, Opaque):
            self.add(self.escaped, value)
            self.add(cell, UNKNOWN)
        else:
            cell.values[value] = False
            self._news.append((cell, value))

    def connect(self, source: Cell, target: Cell) -> None:
        """Whatever the source may hold, so may the target."""
        if source is not target:
            source.successors.append(target)
            for value in tuple(source.values):
                self.add(target, value)

    def escape(self, cell: Cell) -> None:
        self.connect(cell, self.escaped)

    def each(self, cell: Cell, listener: Callable[[Abstract], None]) -> None:
        """Call the listener once with every value that the cell has or ever gets."""
        cell.listeners.append(listener)
        known = [value for value, passed_on in cell.values.items() if passed_on]
        if known:
            self.tasks.append(lambda: _tell(listener, known))

    def settle(self) -> None:
        while self._news or self.tasks:
            while self.tasks:
                self.tasks.popleft()()
            while self._news:
                cell, value = self._news.popleft()
                cell.values[value] = True
                for successor in cell.successors:
                    if value not in successor.values:
                        self.add(successor, value)
                for listener in tuple(cell.listeners):
                    listener(value)


def _tell(listener: Callable[[Abstract], None], values: list[Abstract]) -> None:
    for value in values:
        listener(value)
