"""Which views are roots, in a run that has snapshots.

An ordinary run asks Python which views are still held. Here the snapshots hold them all, and which snapshots there are
depends on where the user has been. So the debugger walks the run itself, and a collection goes the same way each time.
"""

from collections.abc import Iterator, Sequence
from traceback import walk_stack

from runtime.memory.external_roots import Holders
from runtime.memory.heap import Heap
from runtime.memory.views import View
from runtime.operations.pointers import Pointer
from toolchain.interactive.debugger.snapshots import reachable


class WalkedHolders(Holders):
    def __init__(self, heap: Heap, run: object, apart: Sequence[object]) -> None:
        super().__init__(heap)
        self._run = run
        self._apart = apart

    def drop_unheld(self) -> None:
        self._keep(reachable([self._run, *_variables_in_use()], [*self._apart, self.heap.views]))

    def drop_unreachable(self, roots: Sequence[Pointer]) -> bool:
        """Only the cells that can be reached count as holding anything."""
        heap, before = self.heap, len(self.heap.views)
        heap.constants.clear()
        found: dict[int, object] = {}
        apart = [*self._apart, heap.views, heap.cars, heap.cdrs]
        pending: list[object] = [self._run, *_variables_in_use()]
        pointers, places = list(roots), set[int]()
        while pending:
            new = reachable(pending, [*apart, *found.values()])
            found |= new
            pointers += [each.pointer for each in new.values() if isinstance(each, View)]
            pending = []
            while pointers:
                if (place := pointers.pop().place) not in places:
                    places.add(place)
                    for half in heap.cars[place], heap.cdrs[place]:
                        (pointers if isinstance(half, Pointer) else pending).append(half)
        self._keep(found)
        return len(heap.views) < before

    def _keep(self, found: dict[int, object]) -> None:
        held = [view for view in self.heap.views if id(view) in found]
        self.heap.release_views()
        self.heap.keep_views(held)


def _variables_in_use() -> Iterator[object]:
    """Those of the operations that are under way, if the collection is inside an instruction."""
    for frame, _ in walk_stack(None):
        module = frame.f_globals["__name__"]
        if module == "toolchain.interactive.debugger.timeline" and frame.f_code.co_name != "run":
            return
        if not module.startswith("toolchain.interactive.debugger"):
            yield from frame.f_locals.values()
