"""The heap operations for pairs, constants and the stack (section 5.3.1)."""

from runtime.data.errors import MachineFault
from runtime.data.values import NIL, UNSPECIFIC, Pair, Symbol, Value, Vector
from runtime.evaluator.syntax import pair_at
from runtime.machine.operations import Effect, Returns
from runtime.memory.heap import THE_STACK, Heap, HeapFull
from runtime.memory.heap_operations import HeapOperationGroup
from runtime.memory.pointers import PairPointer
from runtime.memory.primitives import apply_to_views
from runtime.memory.views import pointer_of
from runtime.operations.actions import print_statistics
from runtime.operations.calls import CapturedStack
from runtime.table import OPERATIONS
from runtime.text.printer import brief

GROUP = HeapOperationGroup()


@GROUP.operation("vector-ref", inline="{0}[{1}.pair_place]")
def vector_ref(heap: Heap, cells: list[Value], pair: Value) -> Value:
    """The car or the cdr of a pair.

    Anything but a pair in the heap is program text or a mistake, and is left to the ordinary `car` or `cdr`.
    """
    if type(pair) is PairPointer:
        return cells[pair.place]
    return apply_to_views(heap, OPERATIONS["car" if cells is heap.cars else "cdr"], [pair])


@GROUP.operation("vector-set!", Effect.WRITES, "{0}.__setitem__({1}.pair_place, {2}) or UNSPECIFIC")
def vector_set(heap: Heap, cells: list[Value], pair: Value, value: Value) -> Value:
    """Set the car or the cdr of a pair. Only `free` can point past the end, and then the heap is full."""
    if type(pair) is not PairPointer:
        return apply_to_views(heap, OPERATIONS["set-car!" if cells is heap.cars else "set-cdr!"], [pair, value])
    if pair.place >= heap.size:
        raise HeapFull(1)
    cells[pair.place] = value
    return UNSPECIFIC


@GROUP.operation("next-free")
def next_free(heap: Heap) -> Value:
    """The new value of `free`, after an operation that allocates."""
    return heap.free


@GROUP.operation("cell-at-free", Effect.WRITES, allocates=True)
def cell_at_free(heap: Heap, free: PairPointer) -> Value:
    """The cell that a hand-written machine means by `free`.

    It is allocated when it is first asked for, so neither a collection nor another allocation can take it away.
    """
    heap.free = free
    if heap.cell_at_free is None:
        heap.reserve(1, free)
        heap.cell_at_free = heap.view(heap.cons(NIL, NIL))
    return pointer_of(heap.cell_at_free)


@GROUP.operation("advance-free", Effect.WRITES, allocates=True)
def advance_free(heap: Heap, free: PairPointer) -> Value:
    """What a hand-written machine means by adding 1 to `free`: it has finished with that cell."""
    cell_at_free(heap, free)
    heap.cell_at_free = None
    return UNSPECIFIC


@GROUP.operation("pair?", inline="hasattr({0}, 'pair_place') or isinstance({0}, Pair)", returns=Returns.BOOLEAN)
def is_pair(heap: Heap, value: Value) -> bool:
    return isinstance(value, PairPointer | Pair)


@GROUP.operation("text-of-quotation", allocates=True)
def text_of_quotation(heap: Heap, quotation: Value, free: PairPointer) -> Value:
    """The value of a constant. It is copied into the heap on first use, and stays for as long as its code exists."""
    holder = pair_at(heap.view(quotation), 1)
    heap.free = free
    if isinstance(holder.car, Pair | Vector) and holder.car not in heap.constants:
        holder.car = heap.view(heap.store(holder.car, free, datum=True))
        heap.constants.add(holder.car)
    return pointer_of(holder.car)


# The stack


@GROUP.operation("count-push", Effect.WRITES)
def count_push(heap: Heap, register: Symbol) -> Value:
    heap.monitor.push(register.name, None)
    return UNSPECIFIC


@GROUP.operation("count-pop", Effect.WRITES)
def count_pop(heap: Heap, register: Symbol) -> Value:
    heap.monitor.pop(register.name)
    return UNSPECIFIC


@GROUP.operation("initialize-stack", Effect.CONTROLS)
def initialize_stack(heap: Heap) -> Value:
    heap.context.machine.registers[THE_STACK] = NIL
    heap.monitor.initialize()
    return UNSPECIFIC


@GROUP.operation("print-stack-statistics", Effect.WRITES)
def print_stack_statistics(heap: Heap) -> Value:
    print_statistics(heap.context, heap.monitor.pushes, heap.monitor.max_depth)
    return UNSPECIFIC


@GROUP.operation("capture-stack", Effect.CONTROLS, allocates=True)
def capture_stack(heap: Heap, destination: Value, free: PairPointer) -> Value:
    """Capture the stack for a continuation. No pair of the stack is ever changed, so none needs copying."""
    heap.reserve(1, free)
    return heap.cons(heap.context.machine.registers[THE_STACK], CapturedStack(heap.monitor.capture(), destination))


@GROUP.operation("reinstate-stack", Effect.CONTROLS)
def reinstate_stack(heap: Heap, pair: Value) -> Value:
    captured = heap.cdrs[pair.place] if type(pair) is PairPointer else None
    if not isinstance(captured, CapturedStack):
        raise MachineFault(f"not a captured stack: {brief(heap.view(pair))}")
    heap.context.machine.registers[THE_STACK] = heap.cars[pair.place]
    heap.monitor.reinstate(captured.entries)
    return captured.destination
