"""Finding the roots for a garbage collection, in a run that is being debugged.

Python code holds a pair of vector memory through a view, and every view that is still in use is a root. An ordinary run
asks Python which views are alive. That will not do here: the checkpoints keep views alive too, and which checkpoints
exist depends on where the user has been. So the debugger traces the run's own objects, and a collection goes the same
way in every replay.
"""

from collections.abc import Iterator, Sequence
from inspect import currentframe
from traceback import walk_stack

from runtime.memory.external_roots import Holders
from runtime.memory.heap import Heap
from runtime.memory.views import View
from runtime.operations.pointers import Pointer
from toolchain.interactive.debugger.snapshots import reachable
from toolchain.interactive.debugger.subjects import Subject

_ENTRY_POINTS = (Subject.run.__code__, Subject.put.__code__, Subject.compile_the_rest.__code__)
"""The methods through which the debugger makes the program do something that can start a collection."""


class TracedHolders(Holders):
    """Finds the views that are in use by tracing from the subject, without entering the `excluded` objects."""

    def __init__(self, heap: Heap, subject: Subject, excluded: Sequence[object]) -> None:
        super().__init__(heap)
        self._subject = subject
        self._excluded = excluded

    def drop_unheld(self) -> None:
        """Drop the views that the run cannot reach. Every cell of the heap, even a dead one, counts as reachable."""
        self._keep(reachable([self._subject, *self._locals_in_use()], [*self._excluded, self.heap.views]))

    def drop_unreachable(self, roots: Sequence[Pointer]) -> bool:
        """Drop also the views that only dead cells lead to, and return whether any view was dropped.

        Objects lead to cells and cells to objects, so the two are traced in turn until nothing new is found.
        """
        heap, before = self.heap, len(self.heap.views)
        heap.constants.clear()
        found: dict[int, object] = {}
        excluded = [*self._excluded, heap.views, heap.cars, heap.cdrs]
        pending: list[object] = [self._subject, *self._locals_in_use()]
        pointers, places = list(roots), set[int]()
        while pending:
            new = reachable(pending, [*excluded, *found.values()])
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

    def _locals_in_use(self) -> Iterator[object]:
        """The local variables of the Python functions that are at work for the program.

        A collection can start in the middle of an operation, and then only a local variable may hold a view. The
        walk up Python's stack ends where the debugger entered the program. It skips the methods of the debugger's own
        objects, since what they hold, such as a watchpoint's last value, must not keep a pair alive.
        """
        own = {id(each) for each in (self, self._subject, *self._excluded)}
        for frame, _ in walk_stack(currentframe()):
            if frame.f_code in _ENTRY_POINTS:
                return
            if id(frame.f_locals.get("self")) not in own:
                yield from frame.f_locals.values()
