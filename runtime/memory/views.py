"""Views: objects that make what is in the heap look like ordinary Scheme values.

A view of a pair is a `Pair` whose car and cdr read and write the cells of the vectors, so the printer and the
primitives work on it unchanged. A view keeps its identity when its pair moves, and is a root for as long as anything
holds it.

Registers and cells hold pointers. Global variables, vectors, records, hash tables and Python's own variables hold
views.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from runtime.data.values import NIL, Pair, Promise, Value
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure
from runtime.memory.pointers import (
    CompiledPointer,
    CompoundPointer,
    EnvironmentPointer,
    PairPointer,
    PromisePointer,
    ThunkPointer,
)
from runtime.operations.pointers import Pointer
from runtime.text.printer import brief, write

if TYPE_CHECKING:
    from runtime.memory.heap import Heap


class View:
    def __init__(self, heap: Heap, pointer: Pointer) -> None:
        self.heap = heap
        self.pointer = pointer


def pointer_of(value: Value) -> Value:
    """The pointer behind a view. Any other value is returned as it is."""
    return value.pointer if isinstance(value, View) else value


def _field(vector: str) -> Any:
    """A property that reads and writes a view's cell in one of the heap's vectors, `cars` or `cdrs`."""

    def read(view: View) -> Value:
        value = getattr(view.heap, vector)[view.pointer.place]
        return value.view or view.heap.view(value) if isinstance(value, Pointer) else value

    def change(view: View, value: Value) -> None:
        getattr(view.heap, vector)[view.pointer.place] = pointer_of(value)
        if type(value) in (Pair, Promise):
            view.heap.views_to_store.append(view)

    return property(read, change)


class PairView(View, Pair):
    car, cdr = _field("cars"), _field("cdrs")


class PromiseView(View, Promise):
    state = _field("cars")

    def __repr__(self) -> str:
        return write(Promise(self.state))


class CompiledView(View, CompiledProcedure):
    entry, environment = _field("cars"), _field("cdrs")


class CompoundView(View, CompoundProcedure):
    parameters, _rest = _field("cars"), _field("cdrs")
    body: Any = property(lambda view: view._rest.car)
    environment: Any = property(lambda view: view._rest.cdr)
    entry: Any = property(lambda view: view.heap.context.compound_entry)


class EnvironmentView(View):
    """A view of an environment. `frame` is (names . list of values). The last `enclosing` is the global frame."""

    frame, enclosing = _field("cars"), _field("cdrs")

    def __repr__(self) -> str:
        return "#[environment]"


class ThunkView(View):
    environment, _rest = _field("cars"), _field("cdrs")

    def __repr__(self) -> str:
        return "#[evaluated-thunk]" if self.environment is NIL else f"#[thunk {brief(self._rest.car, 40)}]"


VIEWS: dict[type[Pointer], type[View]] = {
    PairPointer: PairView,
    PromisePointer: PromiseView,
    CompiledPointer: CompiledView,
    CompoundPointer: CompoundView,
    EnvironmentPointer: EnvironmentView,
    ThunkPointer: ThunkView,
}
