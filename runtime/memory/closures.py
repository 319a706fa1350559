"""The heap operations for the code of -O3. A flat closure is a pair of its entry and the list of its free variables."""

from runtime.data.values import UNSPECIFIC, Symbol, Value
from runtime.machine.operations import Effect, wrong_type
from runtime.memory.heap import Heap
from runtime.memory.heap_operations import HeapOperationGroup
from runtime.memory.pointers import CompiledPointer, PairPointer
from runtime.memory.primitives import apply_to_views
from runtime.operations.argument_types import INDEX
from runtime.operations.calls import LABEL
from runtime.operations.closures import CLOSURE, no_free_variable
from runtime.table import OPERATIONS

GROUP = HeapOperationGroup()


@GROUP.operation("make-closure", allocates=True)
def make_closure(heap: Heap, entry: Value, *values_and_free: Value) -> Value:
    *values, free = values_and_free
    if not LABEL.accepts(entry):
        raise wrong_type("make-closure", 1, LABEL.description, heap.view(entry))
    heap.reserve(len(values) + 1, free)
    return CompiledPointer(heap.cons(entry, heap.make_list(values)).place)


@GROUP.operation("closure-ref")
def closure_ref(heap: Heap, closure: Value, position: Value) -> Value:
    return heap.cars[_place_of(heap, "closure-ref", closure, position)]


@GROUP.operation("closure-set!", Effect.WRITES)
def closure_set(heap: Heap, closure: Value, position: Value, value: Value) -> Value:
    heap.cars[_place_of(heap, "closure-set!", closure, position)] = value
    return UNSPECIFIC


def _place_of(heap: Heap, operation: str, closure: Value, position: Value) -> int:
    """The index of the pair whose car is one of a closure's free variables."""
    if type(closure) is not CompiledPointer:
        raise wrong_type(operation, 1, CLOSURE.description, heap.view(closure))
    if not INDEX.accepts(position):
        raise wrong_type(operation, 2, INDEX.description, heap.view(position))
    rest, remaining = heap.cdrs[closure.place], min(position, heap.size)
    while remaining and type(rest) is PairPointer:
        rest, remaining = heap.cdrs[rest.place], remaining - 1
    if type(rest) is not PairPointer:
        raise no_free_variable(heap.view(closure), position)
    return rest.place


@GROUP.operation("global-constant")
def global_constant(heap: Heap, name: Symbol) -> Value:
    return apply_to_views(heap, OPERATIONS["global-constant"], [name])


@GROUP.operation("library-constant")
def library_constant(heap: Heap, name: Symbol) -> Value:
    return apply_to_views(heap, OPERATIONS["library-constant"], [name])
