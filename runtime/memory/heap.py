"""The heap: the-cars, the-cdrs, and the two ways of finding a free cell in them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar
from weakref import ref

from runtime.data.values import NIL, Pair, Promise, Value, Vector
from runtime.machine.context import Context
from runtime.machine.stack import Stack
from runtime.memory.pointers import UNUSED, Cells, PairPointer, PromisePointer
from runtime.memory.views import VIEWS, View, pointer_of
from runtime.operations.pointers import Pointer

THE_CARS, THE_CDRS, FREE, THE_STACK = "the-cars", "the-cdrs", "free", "the-stack"


class Trap(Exception):
    """An instruction cannot go on until the machine has done something for it. It is then run again from its start."""


class HeapFull(Trap):
    def __init__(self, needed: int) -> None:
        self.needed = needed


class Deferred(Trap):
    """For a primitive that looks at the machine or runs it, which it may not do from within translated code."""

    def __init__(self, call: Callable[[], Value]) -> None:
        self.call = call


class Heap(ABC):
    """There is no room when `free` points past the last cell.

    While the machine runs, the true `free` is its register. An operation that allocates is given that, and leaves the
    new value here for the next instruction to fetch.
    """

    kind: ClassVar[str]

    def __init__(self, size: int, context: Context, monitor: Stack) -> None:
        self.size = size
        self.context = context
        self.monitor = monitor  # it counts and checks the pushes onto the-stack, and holds none of their values
        self.cars, self.cdrs = self.new_vector(), self.new_vector()
        self.free = PairPointer(0)
        self.views: list[View] = []
        self.constants: set[View | Vector] = set()  # held, so that what is live does not hang on Python's collector
        self.unfinished: list[View] = []  # whose cells have been given new pairs that are yet to be stored
        self.waiting: Value | None = None  # the value of a primitive that has run, until there is room for it

    def new_vector(self, fill: Value = UNUSED) -> Cells:
        return Cells([fill] * self.size)

    @abstractmethod
    def room(self, most: int) -> int:
        """How many cells are free, counting no further than `most`."""

    @abstractmethod
    def free_places(self, free: Value) -> Sequence[int]:
        """The indices of the free cells, which are in ascending order."""

    @abstractmethod
    def cons(self, car: Value, cdr: Value) -> PairPointer:
        """Fill a cell that has been reserved."""

    @abstractmethod
    def ration(self, count: int) -> None:
        """Give up all the free cells but `count`, until the next collection."""

    def reserve(self, count: int, free: PairPointer) -> None:
        """An operation asks for all its cells before it changes anything, so that it can be run again."""
        self.free = free
        if self.room(count) < count:
            raise HeapFull(count)

    def make_list(self, items: Sequence[Value]) -> Value:
        result: Value = NIL
        for item in reversed(items):
            result = self.cons(item, result)
        return result

    def view(self, value: Value) -> Value:
        """The contents of a register or a cell, as an ordinary Scheme value."""
        if not isinstance(value, Pointer):
            return value
        if value.view is None:
            value.view = VIEWS[type(value)](self, value)
            self.views.append(value.view)
        return value.view

    def release_views(self) -> list[ref[View]]:
        """Let go of every view, so that only those that something else holds remain. `keep_views` must follow."""
        references = [ref(view) for view in self.views]
        while self.views:
            self.views.pop().pointer.view = None
        return references

    def keep_views(self, views: Iterable[View | None]) -> None:
        """They go in the order of their cells, so that a collection does not depend on when each was first made."""
        self.views = sorted(filter(None, views), key=lambda view: view.pointer.place)
        for view in self.views:
            view.pointer.view = view

    def store(self, value: Value, free: PairPointer, *, datum: bool = False) -> Value:
        """What a register holds for a Scheme value, once its new pairs and promises have been put into cells.

        Pairs of program text stay where they are. A `datum` comes from the reader, so its vectors are new as well.
        """
        holes = [(cells, view.pointer.place) for view in self.unfinished for cells in (self.cars, self.cdrs)]
        new, vectors = _new_parts([value, *(cells[place] for cells, place in holes)], datum)
        self.reserve(len(new), free)
        self.unfinished.clear()
        pointers: dict[Value, Pointer] = {}
        for part in new:
            pointer = self.cons(NIL, NIL)
            pointers[part] = PromisePointer(pointer.place) if isinstance(part, Promise) else pointer

        def stored(part: Value) -> Value:
            return pointers[part] if isinstance(part, Pair | Promise) and part in pointers else pointer_of(part)

        for part, cell in pointers.items():
            self.cars[cell.place], self.cdrs[cell.place] = map(stored, _halves(part))
        for cells, place in holes:
            cells[place] = stored(cells[place])
        for vector in vectors:
            vector.items[:] = [self.view(stored(item)) for item in vector.items]
        return stored(value)

    def reachable(self, roots: Iterable[Value]) -> dict[int, Pointer]:
        """The cells that these values lead to, by index, in the order of a walk that takes cars first."""
        found: dict[int, Pointer] = {}
        pending = list(roots)[::-1]
        while pending:
            value = pointer_of(pending.pop())
            if isinstance(value, Pointer) and value.place not in found:
                found[value.place] = value
                pending += self.cdrs[value.place], self.cars[value.place]
        return found


def _halves(part: Pair | Promise) -> tuple[Value, Value]:
    return (part.car, part.cdr) if isinstance(part, Pair) else (part.state, NIL)


def _new_parts(pending: list[Value], datum: bool) -> tuple[dict[Pair | Promise, None], set[Vector]]:
    new: dict[Pair | Promise, None] = {}
    vectors: set[Vector] = set()
    while pending:
        part = pending.pop()
        if type(part) in (Pair, Promise) and part not in new:
            new[part] = None
            pending += reversed(_halves(part))
        elif datum and type(part) is Vector and part not in vectors:
            vectors.add(part)
            pending += part.items
    return new, vectors


class CompactHeap(Heap):
    """The free cells are those from `free` on."""

    kind = "stop-and-copy"

    def room(self, most: int) -> int:
        return min(most, self.size - self.free.place)

    def free_places(self, free: Value) -> Sequence[int]:
        return range(free.place if type(free) is PairPointer else self.size, self.size)

    def cons(self, car: Value, cdr: Value) -> PairPointer:
        pair = self.free
        self.cars[pair.place], self.cdrs[pair.place] = car, cdr
        self.free = PairPointer(pair.place + 1)
        return pair

    def ration(self, count: int) -> None:
        self.free = PairPointer(self.size - count)


class FreeListHeap(Heap):
    """The free cells are a list that starts at `free`."""

    kind = "mark-sweep"

    def __init__(self, size: int, context: Context, monitor: Stack) -> None:
        super().__init__(size, context, monitor)
        self.cdrs[:] = map(PairPointer, range(1, size + 1))

    def room(self, most: int) -> int:
        count, pair = 0, self.free
        while count < most and type(pair) is PairPointer and pair.place < self.size:  # Ctrl-C can cut the list
            count, pair = count + 1, self.cdrs[pair.place]
        return count

    def free_places(self, free: Value) -> Sequence[int]:
        places: list[int] = []
        while type(free) is PairPointer and free.place < self.size and len(places) < self.size:
            places.append(free.place)
            free = self.cdrs[free.place]
        return places

    def cons(self, car: Value, cdr: Value) -> PairPointer:
        pair = self.free
        self.free = self.cdrs[pair.place]
        self.cars[pair.place], self.cdrs[pair.place] = car, cdr
        return pair

    def ration(self, count: int) -> None:
        kept = [self.cons(UNUSED, UNUSED) for _ in range(count)]
        self.free = PairPointer(self.size)
        for pair in reversed(kept):
            self.cdrs[pair.place], self.free = self.free, pair


HEAPS: dict[str, type[Heap]] = {heap.kind: heap for heap in (CompactHeap, FreeListHeap)}
