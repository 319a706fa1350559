"""Running the ordinary operations and primitives, unchanged, over vector memory.

Such an operation is given views of its arguments. The new pairs in its value are then copied into the heap. If they do
not fit, the value is kept while the collector runs. So the list library is not written twice, and its errors are the
usual ones.
"""

from collections.abc import Sequence
from functools import partial

from runtime.data.values import Pair, Promise, Value
from runtime.machine.addresses import Site
from runtime.machine.context import Context
from runtime.machine.operations import Effect, Operation, Returns
from runtime.memory.heap import DeferredCall, Heap
from runtime.memory.pointers import PairPointer
from runtime.memory.views import View, pointer_of
from runtime.operations.pointers import Pointer


def apply_to_views(heap: Heap, operation: Operation, arguments: Sequence[Value]) -> Value:
    """Apply an ordinary operation that makes no pairs, and return what a register should hold for its value."""
    return pointer_of(operation.apply(heap.context, [heap.view(each) for each in arguments]))


def apply_and_store(heap: Heap, operation: Operation, arguments: Sequence[Value], free: PairPointer) -> Value:
    """Apply an ordinary operation, and copy the new pairs in its value into the heap.

    The operation runs only once. If its instruction traps and runs again, the value is waiting in `heap.pending_value`.
    """
    value, heap.pending_value = heap.pending_value, None
    if value is None:
        views = [each.view or heap.view(each) if isinstance(each, Pointer) else each for each in arguments]
        if operation.effect is Effect.CONTROLS:
            raise DeferredCall(partial(operation.apply, heap.context, views))
        value = operation.apply(heap.context, views)
    is_datum = operation.returns is Returns.DATUM
    if type(value) is Pair or type(value) is Promise or is_datum or heap.views_to_store:
        heap.pending_value = value
        value, heap.pending_value = heap.store(value, free, datum=is_datum), None
        return value
    heap.free = free
    return value.pointer if isinstance(value, View) else value


class OnAtoms(Operation):
    """An operation that works only on atoms, so that translated code can call it directly.

    A pointer can only be a wrong argument. `apply` passes views, so that the error shows the value and not the pointer.
    """

    __slots__ = ("_heap", "_original")

    def __init__(self, heap: Heap, original: Operation) -> None:
        super().__init__(
            original.name,
            original.function,
            original.argument_types,
            original.effect,
            inline=original.inline,
            returns=original.returns,
            inspects=original.inspects,
            uses_context=original.uses_context,
        )
        self._heap, self._original = heap, original

    def apply(self, context: Context, arguments: Sequence[Value]) -> Value:
        return apply_to_views(self._heap, self._original, arguments)


def on_views(heap: Heap, original: Operation, *, allocates: bool) -> Operation:
    """An operation that applies the original to views of its inputs.

    If it `allocates`, it takes `free` as one more input. If not, the original must be a predicate.
    """

    def test(*inputs: Value) -> bool:
        holds: bool = apply_to_views(heap, original, inputs)
        return holds

    def compute(*inputs: Value) -> Value:
        return apply_and_store(heap, original, inputs[:-1], inputs[-1])

    def locate(*inputs: Value) -> Site | None:
        assert original.locate
        return original.locate(*map(heap.view, inputs[: len(inputs) - allocates]))

    return Operation(
        original.name,
        compute if allocates else test,
        arity=(original.fewest + allocates, None if original.most is None else original.most + allocates),
        returns=Returns.ANYTHING if allocates else Returns.BOOLEAN,
        touches=original.touches,
        mutates=original.mutates,
        is_syntax=original.is_syntax,
        blames_caller=original.blames_caller,
        locate=locate if original.locate else None,
    )
