"""Typed pointers into the heap.

A cell has one pointer object, made when the cell is allocated or moved and only copied from then on. So `eq?` is the
identity of pointers, as in the book. Numbers, symbols and other atoms are their own typed pointers.
"""

from __future__ import annotations

from runtime.data.values import NIL, Symbol, Unique, Value, make_list
from runtime.machine.addresses import LabelValue
from runtime.machine.procedures import described
from runtime.operations.argument_types import NUMBER
from runtime.operations.pointers import Pointer
from runtime.text.printer import brief

UNUSED = Unique("-")
"""The contents of a cell that is not in use."""


class PairPointer(Pointer):
    """A pointer to an ordinary pair."""

    __slots__ = ()
    letter = "p"
    # Another name for `place`, which other values lack. So translated code checks the type just by reading it.
    pair_place = vars(Pointer)["place"]


class EnvironmentPointer(Pointer):
    """A pointer to an environment: (frame . enclosing environment), where a frame is (names . list of values)."""

    __slots__ = ()
    letter = "v"


class CompiledPointer(Pointer):
    """A pointer to a compiled procedure: (entry . environment)."""

    __slots__ = ()
    letter = "c"


class CompoundPointer(Pointer):
    """A pointer to an interpreted procedure: (parameters . (body . environment))."""

    __slots__ = ()
    letter = "i"


class PromisePointer(Pointer):
    """A pointer to a promise: ((forced? . value or thunk))."""

    __slots__ = ()
    letter = "d"


class ThunkPointer(Pointer):
    """A pointer to a lazy evaluator's thunk: (environment . (expression . site)), or (() . value) once forced."""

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
    return "e0" if value is NIL else described(value)
