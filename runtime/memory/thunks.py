"""The heap operations for the lazy evaluator's thunks."""

from runtime.data.values import NIL, UNSPECIFIC, Value
from runtime.evaluator.syntax import pair_at, site_at
from runtime.machine.addresses import Site
from runtime.machine.operations import Effect, Returns, wrong_type
from runtime.machine.procedures import signature_of
from runtime.memory.frames import check_environment, local_names, values_in
from runtime.memory.heap import Heap
from runtime.memory.heap_operations import HeapOperationGroup
from runtime.memory.pointers import CompoundPointer, PairPointer, ThunkPointer
from runtime.memory.views import pointer_of

GROUP = HeapOperationGroup()


@GROUP.operation("thunk?", returns=Returns.BOOLEAN)
def is_thunk(heap: Heap, value: Value) -> bool:
    return type(value) is ThunkPointer and heap.cars[value.place] is not NIL


@GROUP.operation("evaluated-thunk?", returns=Returns.BOOLEAN)
def is_evaluated_thunk(heap: Heap, value: Value) -> bool:
    return type(value) is ThunkPointer and heap.cars[value.place] is NIL


@GROUP.operation("delay-it", Effect.CONTROLS, allocates=True)
def delay_it(heap: Heap, expression: Value, environment: Value, free: PairPointer) -> Value:
    check_environment(heap, "delay-it", 2, environment)
    return _make_thunk(heap, expression, heap.context.machine.site, environment, free)


@GROUP.operation("delay-first-operand", allocates=True)
def delay_first_operand(heap: Heap, operands: Value, environment: Value, free: PairPointer) -> Value:
    check_environment(heap, "delay-first-operand", 2, environment)
    operands = heap.view(operands)
    return _make_thunk(heap, pointer_of(pair_at(operands, 0).car), site_at(operands, 0), environment, free)


def _make_thunk(
    heap: Heap, expression: Value, site: Site | None, environment: Value, free: PairPointer
) -> ThunkPointer:
    heap.reserve(2, free)
    return ThunkPointer(heap.cons(environment, heap.cons(expression, site or NIL)).place)


def _thunk_site(heap: Heap, thunk: ThunkPointer) -> Site | None:
    site = heap.cdrs[heap.cdrs[thunk.place].place]
    return site if isinstance(site, Site) else None


@GROUP.operation("thunk-exp", locate=_thunk_site)
def thunk_expression(heap: Heap, thunk: Value) -> Value:
    return heap.cars[heap.cdrs[_unforced_place(heap, "thunk-exp", thunk)].place]


@GROUP.operation("thunk-env")
def thunk_environment(heap: Heap, thunk: Value) -> Value:
    return heap.cars[_unforced_place(heap, "thunk-env", thunk)]


def _unforced_place(heap: Heap, operation: str, thunk: Value) -> int:
    """The index of an unforced thunk's first pair. Anything else is an error of `operation`."""
    if not is_thunk(heap, thunk):
        raise wrong_type(operation, 1, "a thunk that has not been forced", heap.view(thunk))
    place: int = thunk.place
    return place


@GROUP.operation("thunk-value")
def thunk_value(heap: Heap, thunk: Value) -> Value:
    if not is_evaluated_thunk(heap, thunk):
        raise wrong_type("thunk-value", 1, "an evaluated thunk", heap.view(thunk))
    return heap.cdrs[thunk.place]


@GROUP.operation("set-thunk-value!", Effect.WRITES)
def set_thunk_value(heap: Heap, thunk: Value, value: Value) -> Value:
    if type(thunk) is not ThunkPointer:
        raise wrong_type("set-thunk-value!", 1, "a thunk", heap.view(thunk))
    heap.cars[thunk.place], heap.cdrs[thunk.place] = NIL, value
    return UNSPECIFIC


@GROUP.operation("strict-argument?", returns=Returns.BOOLEAN)
def is_strict_argument(heap: Heap, procedure: Value, arguments: Value) -> bool:
    if type(procedure) is not CompoundPointer:
        return True
    signature = signature_of(heap.view(heap.cars[procedure.place]))
    return signature.rest and len(values_in(heap, arguments)) >= signature.required + signature.optional


@GROUP.operation("visible-to-compiled-code?", returns=Returns.BOOLEAN)
def is_visible_to_compiled_code(heap: Heap, name: Value, environment: Value) -> bool:
    return heap.context.has_compiled_code and name not in local_names(heap, environment)
