"""Finding the garbage that reaches into the heap from outside it.

A vector, a record or a hash table holds views, which are roots. It is freed once no cell holds it, so its pairs go one
collection after it does; and if they lead back to it, they never would. Before memory is declared full, Python's own
collector is therefore shown the heap's links too, and says which of those objects are really in use.
"""

import gc
from collections.abc import Sequence

from runtime.data.values import Value
from runtime.memory.heap import Heap
from runtime.memory.pointers import UNUSED
from runtime.operations.pointers import Pointer


class _Cell:
    __slots__ = ("halves", "links", "place")

    def __init__(self, place: int, halves: tuple[Value, Value]) -> None:
        self.place = place
        self.halves = halves
        self.links: list[_Cell] = []


class Holders:
    """It finds out which of a heap's views are still in use, by asking Python."""

    def __init__(self, heap: Heap) -> None:
        self.heap = heap

    def drop_unheld(self) -> None:
        self.heap.keep_views(reference() for reference in self.heap.release_views())

    def drop_unreachable(self, roots: Sequence[Pointer]) -> bool:
        """Say whether any view was dropped, in which case another collection will find more room."""
        heap = self.heap
        held = _take_cells_out(heap, roots)
        heap.constants.clear()  # code that can still run holds its own
        references = heap.release_views()
        gc.collect()
        heap.keep_views(reference() for reference in references)
        _put_cells_back(heap, [*held, *(vars(view).pop("cell") for view in heap.views)])
        return len(heap.views) < len(references)


def _take_cells_out(heap: Heap, roots: Sequence[Pointer]) -> list[_Cell]:
    """Afterwards only the views and the result lead to what the cells held."""
    places = heap.reachable([*roots, *heap.views])
    cells = {place: _Cell(place, (heap.cars[place], heap.cdrs[place])) for place in places}
    for place, cell in cells.items():
        cell.links = [cells[half.place] for half in cell.halves if isinstance(half, Pointer)]
        heap.cars[place] = heap.cdrs[place] = UNUSED
    for view in heap.views:
        vars(view)["cell"] = cells[view.pointer.place]
    return [cells[root.place] for root in roots]


def _put_cells_back(heap: Heap, pending: list[_Cell]) -> None:
    while pending:
        cell = pending.pop()
        heap.cars[cell.place], heap.cdrs[cell.place] = cell.halves
        pending += cell.links
        cell.links = []
