"""Roots outside the heap: finding which views are still in use.

A vector, a record or a hash table is a Python object, and holds its pairs as views. Each view is a root. Python frees
such an object once no cell refers to it, so its pairs are collected one collection later.

If those pairs lead back to the object, neither collector can see the whole cycle, and it would never be freed. So
before memory is declared full, the heap's links are copied into Python objects, and Python's collector decides which
views are really reachable.
"""

import gc
import time
from collections.abc import Sequence

from runtime.data.values import Value
from runtime.memory.heap import Heap
from runtime.memory.pointers import UNUSED
from runtime.operations.pointers import Pointer

_MOST_ATTEMPTS = 1000  # to run Python's collector, a millisecond apart


class _Cell:
    """A cell of the heap as a Python object, with links that Python's collector can follow."""

    __slots__ = ("contents", "links", "place")

    def __init__(self, place: int, contents: tuple[Value, Value]) -> None:
        self.place = place
        self.contents = contents
        self.links: list[_Cell] = []


class Holders:
    """Finds which of a heap's views something still holds, by means of Python's weak references."""

    def __init__(self, heap: Heap) -> None:
        self.heap = heap

    def drop_unheld(self) -> None:
        """Drop the views that nothing but the heap holds."""
        self.heap.keep_views(reference() for reference in self.heap.release_views())

    def drop_unreachable(self, roots: Sequence[Pointer]) -> bool:
        """Drop the views that only garbage holds, cycles included.

        Return whether any was dropped, in which case another collection may find more room.
        """
        heap = self.heap
        held = _take_cells_out(heap, roots)
        heap.constants.clear()  # a constant that can still be used is also held by its code
        references = heap.release_views()
        _collect_cycles()
        heap.keep_views(reference() for reference in references)
        _put_cells_back(heap, [*held, *(vars(view).pop("cell") for view in heap.views)])
        return len(heap.views) < len(references)


def _collect_cycles() -> None:
    """Run Python's collector.

    `gc.collect` does nothing while another thread is collecting. So this makes a cycle of garbage, and tries until a
    collection has found something.
    """
    for _ in range(_MOST_ATTEMPTS):
        cycle: list[object] = []
        cycle.append(cycle)
        del cycle
        if gc.collect():
            return
        time.sleep(0.001)


def _take_cells_out(heap: Heap, roots: Sequence[Pointer]) -> list[_Cell]:
    """Move the contents of each reachable cell into a `_Cell`, and return those of the roots.

    Afterwards the contents can be reached only from the result, or from a view.
    """
    places = heap.reachable([*roots, *heap.views])
    cells = {place: _Cell(place, (heap.cars[place], heap.cdrs[place])) for place in places}
    for place, cell in cells.items():
        cell.links = [cells[half.place] for half in cell.contents if isinstance(half, Pointer)]
        heap.cars[place] = heap.cdrs[place] = UNUSED
    for view in heap.views:
        vars(view)["cell"] = cells[view.pointer.place]
    return [cells[root.place] for root in roots]


def _put_cells_back(heap: Heap, pending: list[_Cell]) -> None:
    """Copy back into the heap the contents of these cells, and of all that they lead to."""
    while pending:
        cell = pending.pop()
        heap.cars[cell.place], heap.cdrs[cell.place] = cell.contents
        pending += cell.links
        cell.links = []
