"""What a garbage collector can do with a typed pointer (section 5.3.2). The types are in `runtime/memory/`."""

from typing import ClassVar

from runtime.data.values import Unique, Value
from runtime.machine.operations import ArgumentType, Effect, Inspects, OperationGroup, Returns

GROUP = OperationGroup("Typed pointers")

BROKEN_HEART = Unique("broken-heart")
"""The tag in the car of a pair that has moved. It is not a symbol, since a program could put any symbol there."""


class Pointer:
    """A typed pointer. `place` is an index into the-cars and the-cdrs, and the subclass is the type."""

    __slots__ = ("place", "view")
    letter: ClassVar[str]

    def __init__(self, place: int) -> None:
        self.place = place
        self.view: Value = None  # the Python object through which primitives see the data, made when first needed

    def __repr__(self) -> str:
        return f"{self.letter}{self.place}"


POINTER = ArgumentType("a pointer into vector memory", lambda value: isinstance(value, Pointer))


@GROUP.operation("pointer-to-pair?", effect=Effect.PURE, inline="hasattr({0}, 'place')", returns=Returns.BOOLEAN)
def is_pointer(value: Value) -> bool:
    """Whether a value is a pointer into vector memory, of any type."""
    return isinstance(value, Pointer)


@GROUP.operation(
    "same-place?", POINTER, POINTER, effect=Effect.PURE, inline="{0}.place == {1}.place", returns=Returns.BOOLEAN
)
def is_same_place(one: Pointer, other: Pointer) -> bool:
    """Whether two pointers have the same index."""
    return one.place == other.place


@GROUP.operation(
    "next-pointer", POINTER, effect=Effect.READS, inline="type({0})({0}.place + 1)", inspects=Inspects.IDENTITY
)
def next_pointer(pointer: Pointer) -> Pointer:
    """A pointer to the following cell."""
    return type(pointer)(pointer.place + 1)


@GROUP.operation("previous-pointer", POINTER, effect=Effect.READS, inline="type({0})({0}.place - 1)")
def previous_pointer(pointer: Pointer) -> Pointer:
    """A pointer to the preceding cell."""
    return type(pointer)(pointer.place - 1)


@GROUP.operation("with-type-of", POINTER, POINTER, effect=Effect.READS, inline="type({0})({1}.place)")
def with_type_of(model: Pointer, pointer: Pointer) -> Pointer:
    """A pointer that has the type of the first and the index of the second."""
    return type(model)(pointer.place)


@GROUP.operation("broken-heart", effect=Effect.PURE)
def broken_heart() -> Value:
    """The tag of a pair that has been moved."""
    return BROKEN_HEART


@GROUP.operation(
    "broken-heart?", effect=Effect.PURE, inline="type({0}) is Unique and {f}({0})", returns=Returns.BOOLEAN
)
def is_broken_heart(value: Value) -> bool:
    return value is BROKEN_HEART
