"""The abstract values that `jump_targets` follows, and the network of cells that they spread through.

One abstract value stands for many values of a run: a `Closure`, for example, for every procedure made from one lambda.
Only values that can lead to a jump are followed: labels, procedures, and the environments and argument lists that carry
them.

A value *escapes* when it goes where it cannot be followed, such as into a pair or to the library. Whatever comes back
from such a place is `UNKNOWN`, which stands for every value that has escaped.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias


class Opaque(Enum):
    """The abstract values that the analysis cannot look inside."""

    UNKNOWN = "anything that has escaped, or that other code has made"
    FOREIGN = "a procedure or label of other code"
    PRIMITIVE = "a primitive, which may store its arguments or give something stored"
    PREDICATE = "a primitive that only looks at its arguments"

    __hash__ = object.__hash__  # Enum's own is written in Python, and these are hashed all the time


UNKNOWN, FOREIGN, PRIMITIVE, PREDICATE = Opaque


class Cell:
    """The set of values that one place may hold. Each new value is passed on to its successors and its listeners."""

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
    visible: dict[str, Cell] = field(default_factory=dict)  # what looking up a name here can give


Abstract: TypeAlias = int | Opaque | Closure | Arguments | Frame
"""An abstract value. An int stands for a label, and is the number of the label's block."""


class Network:
    """Propagates values between cells until nothing changes.

    A cell holds at most `capacity` distinct values. Any more escape and are replaced by `UNKNOWN`, which keeps the work
    linear in the size of the code.
    """

    def __init__(self, capacity: float) -> None:
        self._capacity = capacity
        self._unpropagated: deque[tuple[Cell, Abstract]] = deque()
        self.tasks: deque[Callable[[], None]] = deque()  # queued, so that long code cannot cause deep recursion
        self.escaped = Cell()
        self.unknown = self.holding(UNKNOWN)

    def holding(self, value: Abstract) -> Cell:
        """A new cell that holds a value."""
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
            self._unpropagated.append((cell, value))

    def connect(self, source: Cell, target: Cell) -> None:
        """Make the target hold every value that the source holds, now or later."""
        if source is not target:
            source.successors.append(target)
            for value in tuple(source.values):
                self.add(target, value)

    def escape(self, cell: Cell) -> None:
        """Make every value escape that a cell holds, now or later."""
        self.connect(cell, self.escaped)

    def each(self, cell: Cell, listener: Callable[[Abstract], None]) -> None:
        """Call the listener once with every value that the cell has or ever gets."""
        cell.listeners.append(listener)
        known = [value for value, passed_on in cell.values.items() if passed_on]
        if known:
            self.tasks.append(lambda: _call_with_each(listener, known))

    def settle(self) -> None:
        """Run the waiting tasks and propagate new values, until there are none of either."""
        while self._unpropagated or self.tasks:
            while self.tasks:
                self.tasks.popleft()()
            while self._unpropagated:
                cell, value = self._unpropagated.popleft()
                cell.values[value] = True
                for successor in cell.successors:
                    if value not in successor.values:
                        self.add(successor, value)
                for listener in tuple(cell.listeners):
                    listener(value)


def _call_with_each(listener: Callable[[Abstract], None], values: list[Abstract]) -> None:
    for value in values:
        listener(value)
