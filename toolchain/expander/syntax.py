"""Program text as the expander sees it: data with places, in which a macro's own names are aliases."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from runtime.data import NIL, Pair, String, Symbol, Value, Vector, symbol
from runtime.printer import brief, write
from runtime.source import SourcePair, Span

LIBRARY = -1
"""The level at which built-in forms and library macros are defined. No definition in a program reaches it."""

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
    copies: dict[Value, Value] = {}
    unfilled: list[Pair | Vector] = []

    def copy(value: Value) -> Value:
        if isinstance(value, Alias):
            return value.symbol
        if not isinstance(value, Pair | Vector | String):
            return value
        if value not in copies:
            if isinstance(value, String):
                copies[value] = String(value.text)
            else:
                copies[value] = Pair(NIL, NIL) if isinstance(value, Pair) else Vector([])
                unfilled.append(value)
        return copies[value]

    result = copy(datum)
    while unfilled:
        original = unfilled.pop()
        if isinstance(original, Pair):
            copies[original].car, copies[original].cdr = copy(original.car), copy(original.cdr)
        else:
            copies[original].items = [copy(item) for item in original.items]
    return result


def is_plain(datum: Value) -> bool:
    """Whether a datum holds no place and no alias."""
    seen: set[Pair | Vector] = set()
    waiting = [datum]
    while waiting:
        value = waiting.pop()
        if isinstance(value, Alias | SourcePair):
            return False
        if isinstance(value, Pair | Vector) and value not in seen:
            seen.add(value)
            waiting += (value.car, value.cdr) if isinstance(value, Pair) else value.items
    return True
