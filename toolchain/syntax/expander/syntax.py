"""Program text as the expander sees it: data with places, in which a macro's own names are aliases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from runtime.data.source import SourcePair, Span
from runtime.data.values import NIL, Pair, Symbol, Value, Vector, symbol
from runtime.text import reader
from runtime.text.printer import brief, write

LIBRARY = -1
"""The level at which built-in forms and library macros are defined. No definition in a program reaches it.

The levels below it stand for the regions that `Namespace` keeps.
"""

TOP_LEVEL = 0
"""The level of a program's globals. Each scope inside it is one level more."""


class Alias:
    """A name that one use of a macro has brought in.

    A binding of the alias is seen by that alias alone. Where there is none, it means what `original` means at `level`,
    which is where the macro was defined. These two rules are all there is to hygiene.
    """

    __slots__ = ("level", "original", "symbol")

    def __init__(self, original: Identifier, level: int) -> None:
        self.original = original
        self.level = level
        self.symbol: Symbol = symbol_of(original)

    @property
    def name(self) -> str:
        return self.symbol.name


Identifier: TypeAlias = Symbol | Alias


def symbol_of(identifier: Identifier) -> Symbol:
    return identifier.symbol if isinstance(identifier, Alias) else identifier


class Syntax:
    """A datum and where it was written."""

    __slots__ = ("datum", "span")

    def __init__(self, datum: Value, span: Span) -> None:
        self.datum = datum
        self.span = span

    @property
    def is_identifier(self) -> bool:
        return isinstance(self.datum, Identifier)

    @property
    def is_pair(self) -> bool:
        return isinstance(self.datum, Pair)

    @property
    def car(self) -> Syntax:
        pair = self.datum
        return Syntax(pair.car, pair.span if isinstance(pair, SourcePair) else self.span)

    @property
    def cdr(self) -> Syntax:
        return Syntax(self.datum.cdr, self.span)

    def split(self) -> tuple[list[Syntax], Syntax]:
        """The elements of a chain of pairs, and what ends it. Only a circular chain ends in a pair."""
        items: list[Syntax] = []
        rest, span, landmark = self.datum, self.span, None
        while isinstance(rest, Pair) and rest is not landmark:
            if len(items) & (len(items) - 1) == 0:
                landmark = rest  # moved at each power of two, so a cycle comes back to it
            items.append(Syntax(rest.car, rest.span if isinstance(rest, SourcePair) else span))
            rest = rest.cdr
        return items, Syntax(rest, span)

    def items(self) -> list[Syntax] | None:
        """The elements, if this is a proper list."""
        items, end = self.split()
        return items if end.datum is NIL else None

    def written(self) -> str:
        return write(plain(self.datum))

    def __str__(self) -> str:
        return brief(plain(self.datum))


def syntax_list(items: Iterable[Syntax], span: Span, tail: Value = NIL) -> Syntax:
    for item in reversed(list(items)):
        tail = SourcePair(item.datum, tail, item.span)
    return Syntax(tail, span)


def built_in(name: str, span: Span) -> Syntax:
    """A name that means what it does in the library, whatever the program has bound."""
    return Syntax(Alias(symbol(name), LIBRARY), span)


def built_in_form(span: Span, head: str, *operands: Syntax) -> Syntax:
    return syntax_list([built_in(head, span), *operands], span)


def plain(datum: Value) -> Value:
    """A copy without places or aliases, which a program may change. Sharing and cycles are kept."""
    copy = reader.plain(datum)
    for container in _containers(copy):
        if isinstance(container, Pair):
            container.car, container.cdr = _unaliased(container.car), _unaliased(container.cdr)
        else:
            container.items = [_unaliased(item) for item in container.items]
    return _unaliased(copy)


def is_plain(datum: Value) -> bool:
    """Whether a datum holds no place and no alias."""
    parts = [datum, *[part for container in _containers(datum) for part in _parts(container)]]
    return not any(isinstance(part, Alias | SourcePair) for part in parts)


def _unaliased(value: Value) -> Value:
    return value.symbol if isinstance(value, Alias) else value


def _parts(container: Pair | Vector) -> Sequence[Value]:
    return (container.car, container.cdr) if isinstance(container, Pair) else container.items


def _containers(datum: Value) -> set[Pair | Vector]:
    found: set[Pair | Vector] = set()
    waiting = [datum]
    while waiting:
        value = waiting.pop()
        if isinstance(value, (Pair, Vector)) and value not in found:
            found.add(value)
            waiting += _parts(value)
    return found
