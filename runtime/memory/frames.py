"""Environments in the heap.

As in section 4.1.3, an environment is a list of frames, and a frame is (names . list of values). The names are program
text, so they take no cells.

The list ends in an ordinary global frame, which is outside the heap, and whose variables are roots. Global variables
and errors are left to the ordinary operations.
"""

from collections.abc import Iterator

from runtime.data.environments import FIRST_VALUE, SCOPE
from runtime.data.values import DEFAULT, NIL, UNASSIGNED, UNSPECIFIC, Symbol, Value
from runtime.machine.operations import Effect, wrong_type
from runtime.machine.procedures import signature_of
from runtime.memory.heap import Heap
from runtime.memory.heap_operations import HeapOperationGroup
from runtime.memory.pointers import EnvironmentPointer, PairPointer
from runtime.memory.primitives import apply_to_views
from runtime.memory.views import View, pointer_of
from runtime.operations import environments
from runtime.operations.environments import FRAME, Unbound, argument_values, frame_values
from runtime.table import OPERATIONS

GROUP = HeapOperationGroup()


def values_in(heap: Heap, arguments: Value) -> list[Value]:
    """The elements of a list in the heap, such as a list of arguments."""
    cars, cdrs, rest = heap.cars, heap.cdrs, arguments
    values: list[Value] = []
    while type(rest) is PairPointer and len(values) < heap.size:
        values.append(cars[rest.place])
        rest = cdrs[rest.place]
    return values if rest is NIL else [*map(pointer_of, argument_values(heap.view(arguments)))]


def check_environment(heap: Heap, operation: str, position: int, value: Value) -> None:
    """Raise an error unless an operation's argument is an environment."""
    if type(value) is not EnvironmentPointer and not FRAME.accepts(value):
        raise wrong_type(operation, position, FRAME.description, heap.view(value))


def local_names(heap: Heap, environment: Value) -> Iterator[Symbol]:
    """The names that are bound in the frames in the heap, innermost first."""
    while type(environment) is EnvironmentPointer:
        yield from heap.cars[heap.cars[environment.place].place]
        environment = heap.cdrs[environment.place]


def local_frames(heap: Heap, environment: Value) -> Iterator[dict[Symbol, Value]]:
    """What each frame in the heap binds, innermost first, as ordinary values."""
    while type(environment) is EnvironmentPointer:
        frame = heap.cars[environment.place].place
        yield dict(zip(heap.cars[frame], map(heap.view, values_in(heap, heap.cdrs[frame])), strict=True))
        environment = heap.cdrs[environment.place]


def _binding(heap: Heap, name: Value, environment: Value) -> Value:
    """Find a variable. Return the index of the pair whose car is its value, or the global frame if it is not local."""
    cars, cdrs = heap.cars, heap.cdrs
    while type(environment) is EnvironmentPointer:
        place = cars[environment.place].place
        if name in cars[place]:
            for each in cars[place]:
                place = cdrs[place].place
                if each is name:
                    return place
        environment = cdrs[environment.place]
    return environment if type(environment) is not int else None  # a number in `env` must not pass for an index


def _apply_in_global_frame(
    heap: Heap, operation: str, arguments: list[Value], environment: Value, outermost: Value
) -> Value:
    """Apply the ordinary operation in the global frame.

    If the variable is unbound, the local names are added to those that the error can suggest.
    """
    try:
        last = outermost if FRAME.accepts(outermost) else environment
        return apply_to_views(heap, OPERATIONS[operation], [*arguments, last])
    except Unbound as error:
        names = [name.name for name in local_names(heap, environment)]
        raise Unbound(error.name, lambda: [*names, *outermost[SCOPE].bound_names()]) from None


@GROUP.operation("lookup-variable-value")
def lookup_variable_value(heap: Heap, name: Symbol, environment: Value) -> Value:
    binding = _binding(heap, name, environment)
    if type(binding) is int:
        value = heap.cars[binding]
    elif type(binding) is list and (cell := binding[SCOPE].cells.get(name)):
        value = cell.value.pointer if isinstance(cell.value, View) else cell.value
    else:
        return _apply_in_global_frame(heap, "lookup-variable-value", [name], environment, binding)
    if value is UNASSIGNED:
        raise environments.unassigned(name)
    return value


@GROUP.operation("set-variable-value!", Effect.WRITES)
def set_variable_value(heap: Heap, name: Symbol, value: Value, environment: Value) -> Value:
    binding = _binding(heap, name, environment)
    if type(binding) is not int:
        return _apply_in_global_frame(heap, "set-variable-value!", [name, value], environment, binding)
    heap.cars[binding] = value
    return UNSPECIFIC


@GROUP.operation("define-variable!", Effect.WRITES, allocates=True)
def define_variable(heap: Heap, name: Symbol, value: Value, environment: Value, free: PairPointer) -> Value:
    """Define a variable in the first frame. A new name goes at the end, where it changes no lexical address."""
    heap.free = free
    if type(environment) is not EnvironmentPointer or type(name) is not Symbol:
        return apply_to_views(heap, OPERATIONS["define-variable!"], [name, value, environment])
    frame = heap.cars[environment.place].place
    names = heap.cars[frame]
    if name in names:
        return set_variable_value(heap, name, value, environment)
    heap.reserve(1, free)
    heap.cdrs[_nth_cdr(heap, frame, len(names))] = heap.cons(value, NIL)
    heap.cars[frame] = (*names, name)
    return UNSPECIFIC


@GROUP.operation("extend-environment", allocates=True)
def extend_environment(heap: Heap, parameters: Value, arguments: Value, environment: Value, free: PairPointer) -> Value:
    """A new environment. Its frame gets a copy of the arguments, since a continuation may use `argl` again."""
    check_environment(heap, "extend-environment", 3, environment)
    signature, values = signature_of(heap.view(parameters)), values_in(heap, arguments)
    if not signature.takes(len(values)):
        raise signature.wrong_count(len(values))
    in_rest_list = max(0, len(values) - signature.required - signature.optional)
    heap.reserve(len(signature.names) + in_rest_list + 2, free)
    if len(signature.names) != len(values) or signature.rest:
        values = frame_values(signature, values, DEFAULT, UNASSIGNED, heap.make_list)
    frame = heap.cons(signature.names, heap.make_list(values))
    return EnvironmentPointer(heap.cons(frame, environment).place)


@GROUP.operation("lexical-address-lookup")
def lexical_address_lookup(heap: Heap, address: Value, environment: Value) -> Value:
    name, place = _lexical_place(heap, address, environment)
    if heap.cars[place] is UNASSIGNED:
        raise environments.unassigned(name)
    return heap.cars[place]


@GROUP.operation("lexical-address-set!", Effect.WRITES)
def lexical_address_set(heap: Heap, address: Value, value: Value, environment: Value) -> Value:
    heap.cars[_lexical_place(heap, address, environment)[1]] = value
    return UNSPECIFIC


def _lexical_place(heap: Heap, address: Value, environment: Value) -> tuple[Symbol, int]:
    """A variable's name, and the index of the pair whose car is its value."""
    distance, position = environments.lexical_address(heap.view(address))
    displacement = position - FIRST_VALUE
    while distance and type(environment) is EnvironmentPointer:
        distance, environment = distance - 1, heap.cdrs[environment.place]
    if type(environment) is EnvironmentPointer:
        frame = heap.cars[environment.place].place
        if displacement < len(heap.cars[frame]):
            return heap.cars[frame][displacement], _nth_cdr(heap, frame, displacement + 1)
    raise environments.nothing_at(heap.view(address))


def _nth_cdr(heap: Heap, place: int, count: int) -> int:
    """The index of the pair that is `count` cdrs on from the one at `place`."""
    for _ in range(count):
        place = heap.cdrs[place].place
    return place
