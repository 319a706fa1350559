"""Scheme's data as Python objects.

Booleans, integers and inexact reals are Python's `bool`, `int` and `float`. Everything else has a class of its own
that supports neither arithmetic nor ordering, so Python's operators fail where Scheme's must. Translated code relies
on that: it adds without checking types, and looks for the cause only if Python raises an exception.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, ClassVar, TypeAlias

Value: TypeAlias = Any
"""Anything that a Scheme variable or a register can hold."""


class Symbol:
    """A name. Make one with `symbol`, so that equal names are the same object; the constructor does not intern."""

    __slots__ = ("name",)
    table: ClassVar[dict[str, Symbol]] = {}

    def __init__(self, name: str) -> None:
        self.name = name

    def __repr__(self) -> str:
        return self.name


def symbol(name: str) -> Symbol:
    return Symbol.table.get(name) or Symbol.table.setdefault(name, Symbol(name))


class Pair:
    """A cons cell. Test for one with `isinstance`, because program text is made of subclasses that have a span."""

    __slots__ = ("car", "cdr")

    def __init__(self, car: Value, cdr: Value) -> None:
        self.car = car
        self.cdr = cdr


class Unique:
    """A value that is only ever compared by identity, and prints as the given text."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text


NIL = Unique("()")
UNSPECIFIC = Unique("#!unspecific")
DEFAULT = Unique("#!default")  # what an #!optional parameter holds when no argument was given
OPTIONAL = Unique("#!optional")
EOF = Unique("#!eof")
UNASSIGNED = Unique("#!unassigned")  # in a register or a variable that has no value yet


class String:
    """A mutable string: mutation replaces `text`."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


class Char:
    """A character. Make one with `char`, so that equal characters are the same object."""

    __slots__ = ("text",)
    table: ClassVar[dict[str, Char]] = {}

    def __init__(self, text: str) -> None:
        self.text = text


def char(text: str) -> Char:
    return Char.table.get(text) or Char.table.setdefault(text, Char(text))


class Vector:
    __slots__ = ("items",)

    def __init__(self, items: list[Value]) -> None:
        self.items = items


class Bytevector:
    __slots__ = ("data",)

    def __init__(self, data: Iterable[int]) -> None:
        self.data = bytearray(data)


class HashTable:
    """A table whose keys are compared by `equal?` if it `compares_contents`, and otherwise by `eqv?`."""

    __slots__ = ("compares_contents", "entries")

    def __init__(self, *, compares_contents: bool) -> None:
        self.compares_contents = compares_contents
        self.entries: dict[Hashable, tuple[Value, Value]] = {}  # each key and its value, under a stand-in for the key

    def __repr__(self) -> str:
        return "#[hash-table]"


class Values:
    """What `values` returns for any number of values but one."""

    __slots__ = ("items",)

    def __init__(self, items: tuple[Value, ...]) -> None:
        self.items = items


class Promise:
    """A delayed computation.

    `state` is (#f . thunk) until it is forced, and then (#t . value). A chain of `delay-force` shares one state.
    """

    __slots__ = ("state",)

    def __init__(self, state: Pair) -> None:
        self.state = state


class RecordType:
    __slots__ = ("fields", "name")

    def __init__(self, name: str, fields: tuple[str, ...]) -> None:
        self.name = name
        self.fields = fields

    def __repr__(self) -> str:
        return f"#[record-type {self.name}]"


class Record:
    __slots__ = ("type", "values")

    def __init__(self, record_type: RecordType, values: list[Value]) -> None:
        self.type = record_type
        self.values = values


def make_list(items: Iterable[Value], tail: Value = NIL) -> Value:
    """A Scheme list of the items, whose last cdr is `tail`."""
    for item in reversed(items if isinstance(items, list | tuple) else list(items)):
        tail = Pair(item, tail)
    return tail


def elements(items: Value) -> Iterator[Value]:
    """The cars of a chain of pairs. It does not look at how the chain ends, or whether it does: see `is_list`."""
    while isinstance(items, Pair):
        yield items.car
        items = items.cdr


def is_list(value: Value) -> bool:
    """Whether a chain of pairs ends in the empty list. A second pointer at half speed finds a cycle."""
    behind = value
    while isinstance(value, Pair):
        value = value.cdr
        if not isinstance(value, Pair):
            break
        value, behind = value.cdr, behind.cdr
        if value is behind:
            return False
    return value is NIL
