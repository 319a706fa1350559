"""A record of everything that can be reached from some objects, which can be put back into those same objects.

It knows nothing of what changes data. It copies the fields of every object of schemec's and the contents of Python's
containers, so a new kind of data, or a new primitive, needs no mention here.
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
_UNCHANGING = (Symbol, Char, Unique, Source, Span, Site, Enum, Pointer)
_ABSENT = Unique("absent")


class _Aspect(NamedTuple):
    """One side of an object. `read` gives its parts, and `write` puts them back, unless they never change."""

    read: Callable[[Any], Iterable[Any]]
    write: Callable[[Any, Any], object] | None = None
    is_written_first: bool = False


class Snapshot:
    """What is in `apart` is neither recorded nor looked into."""

    def __init__(self, roots: Iterable[object], apart: Iterable[object] = ()) -> None:
        self._records: list[tuple[Callable[[Any, Any], object], object, tuple[Any, ...]]] = []
        self.size = 0
        """How many references it followed, which is a measure of both its time and its memory."""
        seen = _left_out(apart)
        pending = list(roots)
        while pending:
            thing = pending.pop()
            aspects = _aspects_of(type(thing))  # type: ignore[arg-type]
            if aspects and id(thing) not in seen:
                seen[id(thing)] = thing
                for read, write, is_written_first in aspects:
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


def reachable(roots: Iterable[object], apart: Iterable[object]) -> dict[int, object]:
    """What a snapshot would look into, by `id`."""
    left_out, pending = _left_out(apart), list(roots)
    found: dict[int, object] = {}
    while pending:
        thing = pending.pop()
        aspects = _aspects_of(type(thing))  # type: ignore[arg-type]
        if aspects and id(thing) not in found and id(thing) not in left_out:
            found[id(thing)] = thing
            for aspect in aspects:
                pending += aspect.read(thing)
    return found


def _left_out(apart: Iterable[object]) -> dict[int, object]:
    return {id(each): each for each in (OPERATIONS, PRIMITIVES, *apart)}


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
    """The last part has a copy, which keeps the hashes: a key may have been changed since it was put in."""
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
    """Code never changes, but its constants can, and so can what a user's own operations keep."""
    for address in segment.addresses:
        if address.instruction and (expression := expression_of(address.instruction)):
            yield from (each.value for each in inputs_of(expression) if isinstance(each, Const))
            if (operation := address.operation) and operation is not OPERATIONS.get(operation.name):
                yield operation


class _Kept:
    """A part that is not looked into."""

    def __init__(self, contents: Any) -> None:
        self.contents = contents


_SPECIAL: dict[type, _Aspect] = {
    Pair: _Aspect(lambda pair: (pair.car, pair.cdr), _write_pair),
    LabelValue: _Aspect(lambda label: [label.address.segment]),
    Address: _Aspect(lambda address: [address.segment]),
    Segment: _Aspect(_read_code),
    Operation: _Aspect(lambda operation: [operation.function]),
    FunctionType: _Aspect(lambda function: function.__closure__ or ()),
    CellType: _Aspect(_read_cell, _write_cell),
    MethodType: _Aspect(lambda method: [method.__self__]),
    partial: _Aspect(lambda call: [call.func, *call.args, *call.keywords.values()]),
    Random: _Aspect(lambda random: [_Kept(random.getstate())], lambda random, kept: random.setstate(kept[0].contents)),
}
_CONTAINERS: dict[type, _Aspect] = {
    tuple: _Aspect(iter),
    frozenset: _Aspect(iter),
    list: _Aspect(iter, _write_sequence),
    deque: _Aspect(iter, _write_sequence),
    bytearray: _Aspect(iter, _write_sequence),
    set: _Aspect(iter, _write_set),
    dict: _Aspect(_read_table, _write_table),
    StringIO: _Aspect(lambda stream: (stream.getvalue(), stream.tell()), _write_text),
}


@cache
def _aspects_of(kind: type) -> tuple[_Aspect, ...]:
    if kind in _SPECIAL:
        return (_SPECIAL[kind],)
    if kind is _Kept or issubclass(kind, _UNCHANGING):
        return ()
    if issubclass(kind, View):
        return (_Aspect(lambda view: [view.pointer], _write_view),)
    aspects = [aspect for container, aspect in _CONTAINERS.items() if issubclass(kind, container)]
    if issubclass(kind, Heap):  # pointers are too many to record, so each forgets its view, until that claims it again
        aspects.append(_Aspect(lambda heap: (), lambda heap, parts: heap.release_views(), is_written_first=True))
    if kind.__module__.partition(".")[0] in _PACKAGES:
        slots = [each for base in kind.__mro__ if "__slots__" in vars(base) for each in vars(base).values()]
        if slots := [each for each in slots if isinstance(each, MemberDescriptorType)]:
            aspects.append(_slots(slots))
        if kind.__dictoffset__:
            aspects.append(_Aspect(lambda thing: [vars(thing)]))
    return tuple(aspects)


def _slots(slots: list[MemberDescriptorType]) -> _Aspect:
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

    return _Aspect(read, write)
