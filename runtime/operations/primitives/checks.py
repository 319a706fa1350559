"""Checks that an argument type cannot make, because they relate one argument to another or to the size of memory."""

from runtime.data.errors import Error, ErrorKind, LimitError, MachineFault, SchemeError
from runtime.data.limits import LIMITS, MEGABYTE
from runtime.data.values import UNSPECIFIC, String, Symbol, Value
from runtime.machine.operations import ANY, ArgumentType, Effect, OperationGroup, wrong_type
from runtime.operations.argument_types import ASSOCIATION_LIST, INDEX, LIST, PROCEDURE, STRING, SYMBOL, VECTOR
from runtime.text.printer import brief

GROUP = OperationGroup("Argument checks")

LONGEST_LIST = 20_000_000
LONGEST_VECTOR = 200_000_000
LONGEST_STRING = 500_000_000
MOST_BITS = 2**28
_BYTES_EACH = {LONGEST_LIST: 48, LONGEST_VECTOR: 8, LONGEST_STRING: 1, MOST_BITS: 1 / 8}  # at the least
_SURELY_SMALL = MEGABYTE // 48

LENGTH = ArgumentType(
    INDEX.description, lambda value: INDEX.accepts(value) or (type(value) is float and value >= 1e9), INDEX.family
)
"""The length of something to be made. It lets 1e12 through, so that `check_room` reports it as too large."""

POSITION = ArgumentType("the position of an argument", lambda value: type(value) is int and 0 < value < 2**31)


def provided(condition: str, expression: str) -> str:
    """An inline form with a guard: `NIL.car` raises if the condition fails where Python's own operators would not."""
    return f"{expression} if {condition} else NIL.car"


def check_room(name: str, size: float, most: int, unit: str = "elements") -> None:
    """Raise a `LimitError` before making a result that is too large, instead of slowly filling the memory."""
    if size > _SURELY_SMALL:
        LIMITS.get().reserve(min(size, most) * _BYTES_EACH.get(most, 1))
    if size > most:
        raise LimitError(f"{name}: out of memory: the result would have more than {most:,} {unit}")


def check_type(name: str, position: int, expected: ArgumentType, argument: Value) -> None:
    if not expected.accepts(argument):
        raise wrong_type(name, position, expected, argument)


def check_index(name: str, position: int, index: int, length: int, sequence: Value) -> None:
    if index >= length:
        wanted = f"an index from 0 to {length - 1} for {brief(sequence)}"
        raise wrong_type(name, position, wanted if length else f"an index into the empty {brief(sequence)}", index)


def checked_range(name: str, position: int, length: int, start: int, end: int | None) -> slice:
    """The part of a sequence that `start` and `end` select. `position` says which argument `start` is."""
    if end is None:
        end = length
    elif end > length:
        raise wrong_type(name, position + 1, f"at most the length, {length}", end)
    if start > end:
        raise wrong_type(name, position, f"at most the end, {end}", start)
    return slice(start, end)


def checked_target(name: str, length: int, at: int, count: int) -> slice:
    """The part of a sequence that `count` elements replace when they are copied to the index `at`."""
    if at + count > length:
        message = f"{name}: {count} elements do not fit from index {brief(at)} on, where the length is {length}"
        raise SchemeError(message, kind=ErrorKind.TYPE, arguments=(name, 2, at))
    return slice(at, at + count)


def division_by_zero(name: str, dividend: Value) -> SchemeError:
    message = f"{name}: division by zero: {brief(dividend)} cannot be divided by 0"
    return SchemeError(message, kind=ErrorKind.DIVISION_BY_ZERO, arguments=(name, dividend))


def failed_check(caller: Value, position: Value, offset: int, expected: ArgumentType, argument: Value) -> Error:
    """The error for the argument of `caller` that comes `offset` places after the one at `position`.

    Those two inputs of a check serve only for this message, so they have no declared types and are tested only here.
    A check that passes is then the same on every engine, although the optimiser and the inline forms ignore them.
    """
    if not (SYMBOL.accepts(caller) and POSITION.accepts(position)):
        wanted = "the name of a procedure and the position of an argument"
        return MachineFault(f"a check must start with {wanted}, but it has {brief(caller)} and {brief(position)}")
    return wrong_type(caller.name, position + offset, expected, argument)


def declare_check(name: str, expected: ArgumentType) -> None:
    """Declare a primitive with which the prelude's procedures check the types of their arguments."""

    @GROUP.primitive(name, effect=Effect.WRITES)
    def check(caller: Value, position: Value, *arguments: Value) -> Value:
        """Check some arguments of the procedure named `caller`. The first of them is at `position`."""
        offset = 0  # counting is quicker than `enumerate`, since there is nearly always one argument
        for argument in arguments:
            if not expected.accepts(argument):
                raise failed_check(caller, position, offset, expected, argument)
            offset += 1  # noqa: SIM113
        return UNSPECIFIC


declare_check("%check-entries", ASSOCIATION_LIST)
declare_check("%check-index", INDEX)
declare_check("%check-list", LIST)
declare_check("%check-procedure", PROCEDURE)
declare_check("%check-string", STRING)
declare_check("%check-vector", VECTOR)


@GROUP.primitive("%check-length", SYMBOL, effect=Effect.WRITES)
def check_length(caller: Symbol, length: Value) -> Value:
    """Check the first argument of `caller`, which is the length of a list that it will make."""
    check_type(caller.name, 1, LENGTH, length)
    check_room(caller.name, length, LONGEST_LIST)
    return UNSPECIFIC


@GROUP.primitive("%wrong-type", SYMBOL, POSITION, STRING, ANY, effect=Effect.WRITES)
def refuse_argument(caller: Symbol, position: int, expected: String, argument: Value) -> Value:
    raise wrong_type(caller.name, position, expected.text, argument)
