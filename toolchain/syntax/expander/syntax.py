"""Syntax objects: program text as the expander sees it.

A syntax object is a datum with its place in the source. A name in it is a symbol if the user wrote it there, and an
`Alias` if a macro's template put it there. A *level* is a depth of nested scopes, and says where a name is looked up.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from runtime.data.source import SourcePair, Span
from runtime.data.values import NIL, Pair, Symbol, Value, Vector, symbol
from runtime.operations.primitives.syntactic_closures import Renamed, unrenamed
from runtime.text import reader
from runtime.text.printer import brief, write

LIBRARY = -1
"""The level at which built-in forms and library macros are defined. No definition in a program reaches it.

Each number below it identifies a module or a top-level `let-syntax`: see `TopLevel` in `namespace`.
"""

TOP_LEVEL = 0
"""The level of a program's globals. A local scope's level is one more than that of the scope around it."""


class Alias(Renamed):
    """A name that one use of a macro has introduced. It is distinct from every other name with the same spelling.

    Two rules make macros hygienic. If the expansion binds the alias, only that alias sees the binding, so it cannot
    capture a user's variable. If it does not, the alias means what `original` means at `level`, where the macro was
    defined, so a user's variable cannot capture it.
    """

    __slots__ = ("level", "original")

    def __init__(self, original: Identifier, level: int) -> None:
        super().__init__(symbol_of(original))
        self.original = original
        self.level = level

    @property
    def name(self) -> str:
        return self.symbol.name


class LooseAlias(Alias):
    """An alias that is not private at the top level: a definition of it there defines its original."""

    __slots__ = ()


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
        """The elements of a chain of pairs, and its last cdr. That is a pair only if the chain is circular."""
        items: list[Syntax] = []
        rest, span, checkpoint = self.datum, self.span, None
        while isinstance(rest, Pair) and rest is not checkpoint:
            if len(items) & (len(items) - 1) == 0:
                checkpoint = rest  # Brent's cycle detection: the checkpoint moves at each power of two
            items.append(Syntax(rest.car, rest.span if isinstance(rest, SourcePair) else span))
            rest = rest.cdr
        return items, Syntax(rest, span)

    def items(self) -> list[Syntax] | None:
        """The elements of a proper list, or None if this is not one."""
        items, end = self.split()
        return items if end.datum is NIL else None

    def written(self) -> str:
        """The datum as text, in full. `str` gives a short version for messages."""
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
    """The form `(head operand ...)`, in which `head` has its meaning in the library."""
    return syntax_list([built_in(head, span), *operands], span)


def plain(datum: Value) -> Value:
    """A copy of a datum without places or aliases, for a running program to use. Sharing and cycles are kept."""
    copy = reader.plain(datum)
    for container in containers(copy):
        if isinstance(container, Pair):
            container.car, container.cdr = unrenamed(container.car), unrenamed(container.cdr)
        else:
            container.items = [unrenamed(item) for item in container.items]
    return unrenamed(copy)


def is_plain(datum: Value) -> bool:
    """Whether a datum holds no place and no alias."""
    parts = [datum, *[part for container in containers(datum) for part in _parts(container)]]
    return not any(isinstance(part, Alias | SourcePair) for part in parts)


def _parts(container: Pair | Vector) -> Sequence[Value]:
    return (container.car, container.cdr) if isinstance(container, Pair) else container.items


def containers(datum: Value) -> set[Pair | Vector]:
    """Every pair and vector in a datum, which may be circular."""
    found: set[Pair | Vector] = set()
    waiting = [datum]
    while waiting:
        value = waiting.pop()
        if isinstance(value, (Pair, Vector)) and value not in found:
            found.add(value)
            waiting += _parts(value)
    return found
