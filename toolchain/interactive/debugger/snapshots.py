"""Snapshots: the contents of every object that is reachable from some roots, to be put back into the same objects.

A snapshot knows nothing about which operations mutate data. It copies the fields of every object of a schemec class,
and the contents of Python's containers. So a new kind of data, or a new primitive, needs no change here.
"""

from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import Enum
from functools import cache, partial
from io import StringIO
from random import Random
from types import CellType, FunctionType, MemberDescriptorType, MethodType
from typing import Any, NamedTuple
from weakref import WeakSet, WeakValueDictionary

from runtime.data.source import Source, Span
from runtime.data.values import Char, Pair, Symbol, Unique
from runtime.machine.addresses import Address, LabelValue, Segment, Site
from runtime.machine.instructions import Const, expression_of, inputs_of
from runtime.machine.operations import Operation
from runtime.memory.heap import Heap
from runtime.memory.views import View
from runtime.operations.pointers import Pointer
from runtime.table import OPERATIONS, PRIMITIVES

_PACKAGES = ("runtime", "toolchain")
_IMMUTABLE = (Symbol, Char, Unique, Source, Span, Site, Enum, Pointer)
_ABSENT = Unique("absent")


class _Accessor(NamedTuple):
    """How to save and restore some of an object's state, such as its slots or its elements.

    `read` returns the parts, and `write` puts them back. There is no `write` if the parts never change.
    """

    read: Callable[[Any], Iterable[Any]]
    write: Callable[[Any, Any], object] | None = None
    is_written_first: bool = False


class Snapshot:
    """The state of all that is reachable from `roots`. The `excluded` objects are neither saved nor traced."""

    def __init__(self, roots: Iterable[object], excluded: Iterable[object] = ()) -> None:
        self._records: list[tuple[Callable[[Any, Any], object], object, tuple[Any, ...]]] = []
        self.size = 0
        """The number of references that were followed, which measures the cost in both time and memory."""
        seen = _excluded_by_id(excluded)
        pending = list(roots)
        while pending:
            thing = pending.pop()
            accessors = _accessors_of(type(thing))  # type: ignore[arg-type]
            if accessors and id(thing) not in seen:
                seen[id(thing)] = thing
                for read, write, is_written_first in accessors:
                    parts = tuple(read(thing))
                    pending += parts
                    self.size += len(parts)
                    if write and is_written_first:
                        self._records.insert(0, (write, thing, parts))
                    elif write:
                        self._records.append((write, thing, parts))

    def restore(self) -> None:
        for write, thing, parts in self._records:
            write(thing, parts)


def reachable(roots: Iterable[object], excluded: Iterable[object]) -> dict[int, object]:
    """The objects that a snapshot with these arguments would trace, each under its `id`."""
    skipped, pending = _excluded_by_id(excluded), list(roots)
    found: dict[int, object] = {}
    while pending:
        thing = pending.pop()
        accessors = _accessors_of(type(thing))  # type: ignore[arg-type]
        if accessors and id(thing) not in found and id(thing) not in skipped:
            found[id(thing)] = thing
            for accessor in accessors:
                pending += accessor.read(thing)
    return found


def _excluded_by_id(excluded: Iterable[object]) -> dict[int, object]:
    return {id(each): each for each in (OPERATIONS, PRIMITIVES, *excluded)}


def _write_view(view: View, parts: tuple[Any, ...]) -> None:
    view.pointer, view.pointer.view = parts[0], view


def _write_pair(pair: Pair, parts: tuple[Any, ...]) -> None:
    pair.car, pair.cdr = parts


def _write_sequence(sequence: Any, parts: tuple[Any, ...]) -> None:
    sequence.clear()
    sequence.extend(parts)


def _write_set(members: set[Any], parts: tuple[Any, ...]) -> None:
    members.clear()
    members.update(parts)


def _read_table(table: dict[Any, Any]) -> Iterable[Any]:
    """The keys and the values of a dictionary, and then a copy of it.

    The copy keeps the original hashes, which matters if a key has been mutated since it was put in.
    """
    return *table, *table.values(), _Kept(dict(table))


def _write_table(table: dict[Any, Any], parts: tuple[Any, ...]) -> None:
    table.clear()
    table.update(parts[-1].contents)


def _write_text(stream: StringIO, parts: tuple[Any, ...]) -> None:
    text, position = parts
    StringIO.__init__(stream, text)
    stream.seek(position)


def _read_cell(cell: CellType) -> Iterable[Any]:
    with suppress(ValueError):  # its variable has no value
        return [cell.cell_contents]
    return []


def _write_cell(cell: CellType, parts: tuple[Any, ...]) -> None:
    if parts:
        cell.cell_contents = parts[0]


def _read_code(segment: Segment) -> Iterable[Any]:
    """The parts of a segment that can change: its constants, and any operations that the user has defined."""
    for address in segment.addresses:
        if address.instruction and (expression := expression_of(address.instruction)):
            yield from (each.value for each in inputs_of(expression) if isinstance(each, Const))
            if (operation := address.operation) and operation is not OPERATIONS.get(operation.name):
                yield operation


class _Kept:
    """A wrapper for a part that is saved but not traced."""

    def __init__(self, contents: Any) -> None:
        self.contents = contents


_SPECIAL: dict[type, _Accessor] = {
    Pair: _Accessor(lambda pair: (pair.car, pair.cdr), _write_pair),
    LabelValue: _Accessor(lambda label: [label.address.segment]),
    Address: _Accessor(lambda address: [address.segment]),
    Segment: _Accessor(_read_code),
    Operation: _Accessor(lambda operation: [operation.function]),
    FunctionType: _Accessor(lambda function: function.__closure__ or ()),
    CellType: _Accessor(_read_cell, _write_cell),
    MethodType: _Accessor(lambda method: [method.__self__]),
    partial: _Accessor(lambda call: [call.func, *call.args, *call.keywords.values()]),
    # A weak container does not keep its members alive, so they are recorded but not looked into.
    WeakSet: _Accessor(
        lambda members: [_Kept(tuple(members))], lambda members, kept: _write_set(members, kept[0].contents)
    ),
    WeakValueDictionary: _Accessor(lambda table: [_Kept(dict(table))], _write_table),
    Random: _Accessor(
        lambda random: [_Kept(random.getstate())], lambda random, kept: random.setstate(kept[0].contents)
    ),
}
_CONTAINERS: dict[type, _Accessor] = {
    tuple: _Accessor(iter),
    frozenset: _Accessor(iter),
    list: _Accessor(iter, _write_sequence),
    deque: _Accessor(iter, _write_sequence),
    bytearray: _Accessor(iter, _write_sequence),
    set: _Accessor(iter, _write_set),
    dict: _Accessor(_read_table, _write_table),
    StringIO: _Accessor(lambda stream: (stream.getvalue(), stream.tell()), _write_text),
}


@cache
def _accessors_of(kind: type) -> tuple[_Accessor, ...]:
    """The accessors that together cover an object of this class. There are none if the object is not traced."""
    if kind in _SPECIAL:
        return (_SPECIAL[kind],)
    if kind is _Kept or issubclass(kind, _IMMUTABLE):
        return ()
    if issubclass(kind, View):
        return (_Accessor(lambda view: [view.pointer], _write_view),)
    accessors = [accessor for container, accessor in _CONTAINERS.items() if issubclass(kind, container)]
    if issubclass(kind, Heap):
        # There are too many pointers to save. So every pointer's link to its view is cleared first, and then each
        # view that is restored links its own pointer again.
        accessors.append(_Accessor(lambda heap: (), lambda heap, parts: heap.release_views(), is_written_first=True))
    if kind.__module__.partition(".")[0] in _PACKAGES:
        slots = [each for base in kind.__mro__ if "__slots__" in vars(base) for each in vars(base).values()]
        if slots := [each for each in slots if isinstance(each, MemberDescriptorType)]:
            accessors.append(_slots(slots))
        if kind.__dictoffset__:
            accessors.append(_Accessor(lambda thing: [vars(thing)]))
    return tuple(accessors)


def _slots(slots: list[MemberDescriptorType]) -> _Accessor:
    def read(thing: object) -> list[Any]:
        parts = []
        for slot in slots:
            try:
                parts.append(slot.__get__(thing))
            except AttributeError:
                parts.append(_ABSENT)
        return parts

    def write(thing: object, parts: tuple[Any, ...]) -> None:
        for slot, part in zip(slots, parts, strict=True):
            slot.__set__(thing, part)
            if part is _ABSENT:
                slot.__delete__(thing)

    return _Accessor(read, write)
