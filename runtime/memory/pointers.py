"""Typed pointers into the heap, and the operations that the collectors need on them.

A cell has one pointer object, made when the cell is allocated or moved and only copied from then on. So `eq?` is the
identity of pointers, as in the book. Numbers, symbols and other atoms are their own typed pointers.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from runtime.data import NIL, Symbol, Unique, Value, make_list
from runtime.kinds import NUMBER
from runtime.machine.addresses import LabelValue
from runtime.operations import Effect, Kind, operation
from runtime.text.printer import brief

if TYPE_CHECKING:
    from runtime.memory.views import View

BROKEN_HEART = Unique("broken-heart")
"""In the car of a pair that has moved. It is not a symbol, since a program could put any symbol there."""

UNUSED = Unique("-")
"""In a cell that holds nothing."""


class Pointer:
    """`place` is an index into the-cars and the-cdrs. The class says what the pair there stands for."""

    __slots__ = ("place", "view")
    letter: ClassVar[str]

    def __init__(self, place: int) -> None:
        self.place = place
        self.view: View | None = None

    def __repr__(self) -> str:
        return f"{self.letter}{self.place}"


class PairPointer(Pointer):
    __slots__ = ()
    letter = "p"
    pair_place = vars(Pointer)["place"]  # the same slot under a name that only pairs have: reading it checks the type


class EnvironmentPointer(Pointer):
    """To (frame . enclosing environment), where a frame is (names . list of values)."""

    __slots__ = ()
    letter = "v"


class CompiledPointer(Pointer):
    """To a compiled procedure, (entry . environment)."""

    __slots__ = ()
    letter = "c"


class CompoundPointer(Pointer):
    """To an interpreted procedure, (parameters . (body . environment))."""

    __slots__ = ()
    letter = "i"


class PromisePointer(Pointer):
    """To a delayed value, ((forced? . value or thunk))."""

    __slots__ = ()
    letter = "d"


class ThunkPointer(Pointer):
    """To a lazy evaluator's thunk: (environment . (expression . site)), and once it is forced, (() . value)."""

    __slots__ = ()
    letter = "t"


class Cells(list[Value]):
    """One of the memory's vectors."""

    def __repr__(self) -> str:
        return "#[memory-vector]"


def typed(value: Value) -> str:
    """What a register or a cell holds, as figure 5.14 writes it: p5, n4, e0."""
    if NUMBER.accepts(value):
        return f"n{brief(value)}"
    if isinstance(value, Symbol):
        return f"s:{brief(value)}"
    if isinstance(value, LabelValue):
        return f"l:{value.name}"
    if type(value) is tuple:  # the names of a frame
        return brief(make_list(value))
    return "e0" if value is NIL else brief(value)


POINTER = Kind("a pointer into vector memory", lambda value: isinstance(value, Pointer))


@operation("pointer-to-pair?", effect=Effect.PURE, inline="hasattr({0}, 'place')")
def is_pointer(value: Value) -> bool:
    """Whether a value is a pointer into vector memory, of any type."""
    return isinstance(value, Pointer)


@operation("same-place?", POINTER, POINTER, effect=Effect.PURE, inline="{0}.place == {1}.place")
def is_same_place(one: Pointer, other: Pointer) -> bool:
    """Whether two pointers have the same index."""
    return one.place == other.place


@operation("next-pointer", POINTER, effect=Effect.READS, inline="type({0})({0}.place + 1)")
def next_pointer(pointer: Pointer) -> Pointer:
    """A pointer to the following cell."""
    return type(pointer)(pointer.place + 1)


@operation("previous-pointer", POINTER, effect=Effect.READS, inline="type({0})({0}.place - 1)")
def previous_pointer(pointer: Pointer) -> Pointer:
    """A pointer to the cell before."""
    return type(pointer)(pointer.place - 1)


@operation("with-type-of", POINTER, POINTER, effect=Effect.READS, inline="type({0})({1}.place)")
def with_type_of(model: Pointer, pointer: Pointer) -> Pointer:
    """A pointer that has the type of the first and the index of the second."""
    return type(model)(pointer.place)


@operation("broken-heart", effect=Effect.PURE)
def broken_heart() -> Value:
    """The tag of a pair that has been moved."""
    return BROKEN_HEART


@operation("broken-heart?", effect=Effect.PURE, inline="type({0}) is Unique and {f}({0})")
def is_broken_heart(value: Value) -> bool:
    return value is BROKEN_HEART
