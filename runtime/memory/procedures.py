"""The heap operations for procedures and argument lists. The library's procedures stay outside the heap, like their
code.
"""

from runtime.data.errors import MachineFault
from runtime.data.values import Value
from runtime.machine.operations import Effect, Operation, Returns, wrong_type
from runtime.machine.procedures import CompiledProcedure
from runtime.memory.frames import check_environment, values_in
from runtime.memory.heap import Heap
from runtime.memory.heap_operations import HeapOperationGroup, runs_on_heap
from runtime.memory.pointers import CompiledPointer, CompoundPointer, PairPointer
from runtime.memory.primitives import apply_and_store, apply_to_views
from runtime.operations.calls import LABEL, parameters_for
from runtime.table import OPERATIONS
from runtime.text.printer import brief

GROUP = HeapOperationGroup()

_CONS, _CAR, _CDR = OPERATIONS["cons"], OPERATIONS["car"], OPERATIONS["cdr"]


@GROUP.operation("apply-primitive-procedure", Effect.WRITES, allocates=True)
def apply_primitive_procedure(heap: Heap, procedure: Value, arguments: Value, free: PairPointer) -> Value:
    if type(procedure) is not Operation:
        return apply_to_views(heap, OPERATIONS["apply-primitive-procedure"], [procedure, arguments])
    return _apply_primitive(heap, procedure, values_in(heap, arguments), free)


@GROUP.operation("call-primitive", Effect.WRITES, allocates=True)
def call_primitive(heap: Heap, procedure: Value, *values_and_free: Value) -> Value:
    if type(procedure) is not Operation:
        return apply_to_views(heap, OPERATIONS["call-primitive"], [procedure])
    *values, free = values_and_free
    return _apply_primitive(heap, procedure, values, free)


def _apply_primitive(heap: Heap, procedure: Operation, values: list[Value], free: PairPointer) -> Value:
    if procedure is _CONS and len(values) == 2:
        heap.reserve(1, free)
        return heap.cons(*values)
    if (procedure is _CAR or procedure is _CDR) and len(values) == 1 and type(values[0]) is PairPointer:
        heap.free = free
        return (heap.cars if procedure is _CAR else heap.cdrs)[values[0].place]
    return apply_and_store(heap, procedure, values, free)


@GROUP.operation("adjoin-arg", allocates=True)
def adjoin_arg(heap: Heap, argument: Value, arguments: Value, free: PairPointer) -> Value:
    values = [*values_in(heap, arguments), argument]
    heap.reserve(len(values), free)
    return heap.make_list(values)


@GROUP.operation("make-compiled-procedure", allocates=True)
def make_compiled_procedure(heap: Heap, entry: Value, environment: Value, free: PairPointer) -> Value:
    if not LABEL.accepts(entry):
        raise wrong_type("make-compiled-procedure", 1, LABEL.description, heap.view(entry))
    heap.reserve(1, free)
    return CompiledPointer(heap.cons(entry, environment).place)


@GROUP.operation("compiled-procedure?", returns=Returns.BOOLEAN)
def is_compiled(heap: Heap, value: Value) -> bool:
    return type(value) is CompiledPointer or type(value) is CompiledProcedure


@GROUP.operation("compiled-procedure-entry")
def compiled_procedure_entry(heap: Heap, procedure: Value) -> Value:
    if type(procedure) is CompiledPointer:
        return heap.cars[procedure.place]
    if type(procedure) is CompoundPointer and heap.context.compound_entry:
        return heap.context.compound_entry
    entry = apply_to_views(heap, OPERATIONS["compiled-procedure-entry"], [procedure])
    if not runs_on_heap(entry.address.segment):
        raise MachineFault(f"cannot enter {brief(procedure)}: --ops made it, so it does not run over vector memory")
    return entry


@GROUP.operation("direct-entry")
def direct_entry(heap: Heap, procedure: Value, count: Value, otherwise: Value) -> Value:
    if type(procedure) is CompiledPointer:
        procedure = CompiledProcedure(heap.cars[procedure.place], heap.cdrs[procedure.place])
    return apply_to_views(heap, OPERATIONS["direct-entry"], [procedure, count, otherwise])


@GROUP.operation("compiled-procedure-env")
def compiled_procedure_env(heap: Heap, procedure: Value) -> Value:
    if type(procedure) is CompiledPointer:
        return heap.cdrs[procedure.place]
    return apply_to_views(heap, OPERATIONS["compiled-procedure-env"], [procedure])


@GROUP.operation("make-procedure", allocates=True)
def make_procedure(heap: Heap, parameters: Value, body: Value, environment: Value, free: PairPointer) -> Value:
    if type(environment) is not PairPointer:  # a list is an environment that the user's operations have made
        check_environment(heap, "make-procedure", 3, environment)
    heap.reserve(2, free)
    return CompoundPointer(heap.cons(parameters_for(parameters, body), heap.cons(body, environment)).place)


@GROUP.operation("compound-procedure?", returns=Returns.BOOLEAN)
def is_compound(heap: Heap, value: Value) -> bool:
    return type(value) is CompoundPointer


@GROUP.operation("procedure-parameters")
def procedure_parameters(heap: Heap, procedure: Value) -> Value:
    return heap.cars[_place_of(heap, "procedure-parameters", procedure)]


@GROUP.operation("procedure-body")
def procedure_body(heap: Heap, procedure: Value) -> Value:
    return heap.cars[heap.cdrs[_place_of(heap, "procedure-body", procedure)].place]


@GROUP.operation("procedure-environment")
def procedure_environment(heap: Heap, procedure: Value) -> Value:
    return heap.cdrs[heap.cdrs[_place_of(heap, "procedure-environment", procedure)].place]


def _place_of(heap: Heap, operation: str, procedure: Value) -> int:
    """The index of an interpreted procedure's first pair. Anything else is an error of `operation`."""
    if type(procedure) is not CompoundPointer:
        raise wrong_type(operation, 1, OPERATIONS[operation].argument_type(0).description, heap.view(procedure))
    return procedure.place
