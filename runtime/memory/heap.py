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
    """Raised by an instruction that needs the machine to do something first. The instruction then runs again."""


class HeapFull(Trap):
    """The trap that asks for a collection, because there is no room for `needed` more pairs."""

    def __init__(self, needed: int) -> None:
        self.needed = needed


class DeferredCall(Trap):
    """The trap that asks the machine to call a primitive which inspects or runs the machine.

    Translated code keeps the machine's state in Python variables, so it must be left before such a call.
    """

    def __init__(self, call: Callable[[], Value]) -> None:
        self.call = call


class Heap(ABC):
    """The vectors `the-cars` and `the-cdrs`. The heap is full when `free` points past the last cell.

    While the machine runs, its register `free` is the one that counts. An operation that allocates takes that as an
    input, and leaves the new value in `self.free`. The next instruction, `(assign free (op next-free))`, copies it
    back.
    """

    kind: ClassVar[str]

    def __init__(self, size: int, context: Context, monitor: Stack) -> None:
        self.size = size
        self.context = context
        self.monitor = monitor  # counts and checks the pushes onto the-stack, but does not hold the values
        self.cars, self.cdrs = self.new_vector(), self.new_vector()
        self.free = PairPointer(0)
        self.views: list[View] = []
        # The program's constants are held here, so that what is live does not depend on when Python frees their code.
        self.constants: set[View | Vector] = set()
        self.views_to_store: list[View] = []  # those in which a primitive has put a pair that is not yet in the heap
        self.cell_at_free: Value = None  # a view of the pair that a hand-written machine is filling in, if it is
        self.pending_value: Value | None = None  # a primitive's value, kept while a collection makes room for it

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
        """Allocate a pair, for which there must be room (see `reserve`)."""

    @abstractmethod
    def limit_free_cells(self, count: int) -> None:
        """Leave only `count` cells free, so that the next collection comes sooner. Stress tests use this."""

    def reserve(self, count: int, free: PairPointer) -> None:
        """Check that there are `count` free cells from `free` on, and trap if there are not.

        An operation reserves all its cells before it changes anything, so that it can safely be run again after a
        collection.
        """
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
        """Replace the heap's references to its views with weak ones, and return those.

        Python then frees each view that nothing else holds. Pass the survivors to `keep_views`.
        """
        references = [ref(view) for view in self.views]
        while self.views:
            self.views.pop().pointer.view = None
        return references

    def keep_views(self, views: Iterable[View | None]) -> None:
        """Make these the heap's views, leaving out any None.

        They are sorted by index, so that the course of a collection does not depend on the order in which they were
        made.
        """
        self.views = sorted(filter(None, views), key=lambda view: view.pointer.place)
        for view in self.views:
            view.pointer.view = view

    def store(self, value: Value, free: PairPointer, *, datum: bool = False) -> Value:
        """Copy a value's new pairs and promises into the heap, and return what a register should hold for it.

        The same is done for the new pairs in `views_to_store`. Pairs of program text stay where they are. A `datum`
        comes from the reader, so the pairs inside its vectors are new as well.
        """
        slots = [(cells, view.pointer.place) for view in self.views_to_store for cells in (self.cars, self.cdrs)]
        new, vectors = _new_parts([value, *(cells[place] for cells, place in slots)], datum)
        self.reserve(len(new), free)
        self.views_to_store.clear()
        pointers: dict[Value, Pointer] = {}
        for part in new:
            pointer = self.cons(NIL, NIL)
            pointers[part] = PromisePointer(pointer.place) if isinstance(part, Promise) else pointer

        def stored(part: Value) -> Value:
            return pointers[part] if isinstance(part, Pair | Promise) and part in pointers else pointer_of(part)

        for part, cell in pointers.items():
            self.cars[cell.place], self.cdrs[cell.place] = map(stored, _car_and_cdr(part))
        for cells, place in slots:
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


def _car_and_cdr(part: Pair | Promise) -> tuple[Value, Value]:
    return (part.car, part.cdr) if isinstance(part, Pair) else (part.state, NIL)


def _new_parts(pending: list[Value], datum: bool) -> tuple[dict[Pair | Promise, None], set[Vector]]:
    """The pairs and promises in these values that are not yet in the heap, and the vectors that were searched."""
    new: dict[Pair | Promise, None] = {}
    vectors: set[Vector] = set()
    while pending:
        part = pending.pop()
        if type(part) in (Pair, Promise) and part not in new:
            new[part] = None
            pending += reversed(_car_and_cdr(part))
        elif datum and type(part) is Vector and part not in vectors:
            vectors.add(part)
            pending += part.items
    return new, vectors


class CompactHeap(Heap):
    """The heap for stop-and-copy, whose free cells are all those from `free` on."""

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

    def limit_free_cells(self, count: int) -> None:
        self.free = PairPointer(self.size - count)


class FreeListHeap(Heap):
    """The heap for mark-sweep, whose free cells are a list that starts at `free`."""

    kind = "mark-sweep"

    def __init__(self, size: int, context: Context, monitor: Stack) -> None:
        super().__init__(size, context, monitor)
        self.cdrs[:] = map(PairPointer, range(1, size + 1))

    def room(self, most: int) -> int:
        count, pair = 0, self.free
        while count < most and type(pair) is PairPointer and pair.place < self.size:  # Ctrl-C may break the list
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

    def limit_free_cells(self, count: int) -> None:
        kept = [self.cons(UNUSED, UNUSED) for _ in range(count)]
        self.free = PairPointer(self.size)
        for pair in reversed(kept):
            self.cdrs[pair.place], self.free = self.free, pair


HEAPS: dict[str, type[Heap]] = {heap.kind: heap for heap in (CompactHeap, FreeListHeap)}
