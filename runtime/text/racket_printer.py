"""Racket's three ways of printing: `display`, `write`, and `print`, which shows the values of top-level forms.

Under `#lang racket`, `print` gives an expression that would make the value. That is a quotation, such as `'(1 2)`, if
there is one, and otherwise a call of a constructor, such as `(list (mcons 1 2))`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from runtime.data.dialects import RACKET_PREFIX, Dialect
from runtime.data.errors import SchemeError
from runtime.data.racket_values import BOX, MutablePair
from runtime.data.structs import is_transparent
from runtime.data.values import (
    EOF,
    NIL,
    UNSPECIFIC,
    Char,
    HashTable,
    Pair,
    Promise,
    Record,
    String,
    Symbol,
    Unique,
    Value,
    Vector,
)
from runtime.text import printer
from runtime.text.numerals import is_numeral
from runtime.text.pretty import quotation_prefix
from runtime.text.printer import COMPOUND, NOTHING, Labels, Layout, Styles

_NAMES = ("nul", "backspace", "tab", "newline", "vtab", "page", "return", "space", "rubout")
_CHARACTER_NAMES = dict(zip("\0\b\t\n\v\f\r \x7f", _NAMES, strict=True))
_ESCAPES = dict(zip('\a\b\t\n\v\f\r\x1b"\\', 'abtnvfre"\\', strict=True))
_DELIMITERS = "()[]{}\"';`,|\\"
_ON_MUTABLE_LISTS = """append apply assoc assq assv cons display eval for-each length list list->string list->vector
    list-ref list-tail list? map member memq memv pair? read reverse write"""


def display(value: Value, dialect: Dialect) -> str:
    return _Data(dialect, printer.DISPLAYED).text(value)


def write(value: Value, dialect: Dialect) -> str:
    return _Data(dialect, _WRITTEN).text(value)


def show(value: Value, dialect: Dialect) -> str:
    """What `print` prints."""
    if not dialect.prints_expressions:
        return write(value, dialect)
    expression = _Expression(dialect, value)
    return expression.quote_for(value) + expression.text(value)


class _Data:
    """Lays values out as `display` and `write` do. The two differ in the `styles` of their atoms."""

    def __init__(self, dialect: Dialect, styles: Styles) -> None:
        self._dialect = dialect
        self._styles = {**styles, Unique: _unique, Promise: self._promise}

    def text(self, value: Value) -> str:
        labels = printer.repeated(value, cycles_only=True, parts=_parts)
        return "".join(printer.pieces(value, self._styles, labels, self._opaque, self._layout))

    def _layout(self, value: Value, labels: Labels) -> Layout:
        if isinstance(value, Pair):
            return self._list(value, labels)
        if isinstance(value, HashTable):
            return _table(value)
        if isinstance(value, Record) and value.type is BOX:
            return printer.sequence("#&", value.values, "")
        return printer.layout_of(value, labels)

    def _list(self, pair: Pair, labels: Labels) -> Layout:
        brackets = "{}" if self._is_mutable(pair) else "()"
        yield brackets[0], pair.car
        rest = pair.cdr
        while self._continues(pair, rest, labels):
            yield " ", rest.car
            rest = rest.cdr
        if rest is not NIL:
            yield " . ", rest
        yield brackets[1], NOTHING

    def _continues(self, pair: Pair, rest: Value, labels: Labels) -> bool:
        """Whether a cdr is printed as further elements of the list that starts at `pair`, and not after a dot."""
        return isinstance(rest, Pair) and rest not in labels and self._is_mutable(rest) == self._is_mutable(pair)

    def _is_mutable(self, value: Value) -> bool:
        """Whether a value prints as a mutable pair. Where there is no other kind, `display` does not mark them."""
        return isinstance(value, MutablePair) and not self._dialect.has_mutable_lists

    def _promise(self, promise: Promise) -> str:
        is_forced, value = promise.state.car, promise.state.cdr
        if self._dialect.has_mutable_lists or not is_forced:
            return "#<promise>"
        return f"#<promise!{'...' if isinstance(value, (*COMPOUND, Promise)) else self.text(value)}>"

    def _opaque(self, value: Value) -> str:
        """The text of a procedure, a port or the like, which is made from MIT Scheme's #[kind name]."""
        if isinstance(value, Promise):
            return self._promise(value)
        if isinstance(value, SchemeError):
            return f"#(struct:exn:fail {self.text(String(value.message))} #<continuation-mark-set>)"
        text = printer.opaque_text(value)
        if not text.startswith("#["):
            return text
        kind, _, name = text[2:-1].partition(" ")
        if kind.endswith("procedure"):
            return "#<procedure>" if name in ("anonymous", "continuation") else f"#<procedure:{self._name(name)}>"
        return f"#<{kind}:{name}>" if name else f"#<{kind}>"

    def _name(self, name: str) -> str:
        """The name of a procedure. Where lists are mutable, `car` is really Racket's `mcar`, and so on."""
        if self._dialect.has_mutable_lists:
            is_accessor = name[:1] + name[-1:] == "cr" and 2 < len(name) < 7 and not name[1:-1].strip("ad")
            if is_accessor or name in _ON_MUTABLE_LISTS.split():
                return "m" + name
        return name.removeprefix(RACKET_PREFIX)


class _Expression(_Data):
    """Lays out one value as an expression that would make it."""

    def __init__(self, dialect: Dialect, root: Value) -> None:
        super().__init__(dialect, _WRITTEN)
        self._constructed = _holders(root, self._has_no_quotation)

    def _is_mutable(self, value: Value) -> bool:
        return isinstance(value, Pair if self._dialect.has_mutable_lists else MutablePair)

    def _has_no_quotation(self, value: Value) -> bool:
        return self._is_mutable(value) or (is_transparent(value) and value.type is not BOX)

    def quote_for(self, value: Value) -> str:
        """The quote that a value needs in front of it, where it stands as an expression."""
        is_data = isinstance(value, Pair | Vector | HashTable) or is_transparent(value)
        return "'" if value is NIL or isinstance(value, Symbol) or (is_data and value not in self._constructed) else ""

    def _layout(self, value: Value, labels: Labels) -> Layout:
        if value in self._constructed:
            return self._call(*self._constructor(value, labels))
        if (prefix := quotation_prefix(value)) and value.cdr not in labels:
            return iter([(prefix, value.cdr.car)])
        return super()._layout(value, labels)

    def _continues(self, pair: Pair, rest: Value, labels: Labels) -> bool:
        return super()._continues(pair, rest, labels) and not quotation_prefix(rest)

    def _constructor(self, value: Value, labels: Labels) -> tuple[str, Iterable[Value]]:
        """The name of the procedure that makes a value, and its arguments."""
        if self._is_mutable(value):
            return "mcons", _parts(value)
        if isinstance(value, Pair):
            items, rest = [value.car], value.cdr
            while super()._continues(value, rest, labels):
                items.append(rest.car)
                rest = rest.cdr
            return ("list", items) if rest is NIL else ("cons" if len(items) == 1 else "list*", [*items, rest])
        if isinstance(value, HashTable):
            return _table_name(value), _parts(value)
        return "vector" if isinstance(value, Vector) else value.type.name, _parts(value)

    def _call(self, constructor: str, arguments: Iterable[Value]) -> Layout:
        yield "(" + constructor, NOTHING
        for argument in arguments:
            yield " " + self.quote_for(argument), argument
        yield ")", NOTHING


def _parts(value: Value) -> Iterator[Value]:
    if isinstance(value, HashTable):
        return chain.from_iterable(value.entries.values())
    return iter((value.car, value.cdr)) if isinstance(value, Pair) else printer.parts_of(value)


def _holders(root: Value, is_wanted: Callable[[Value], bool]) -> set[Value]:
    """The parts of a value that are wanted, with all those that hold one of them at any depth."""
    parents: defaultdict[Value, list[Value]] = defaultdict(list)
    pending = [root] if isinstance(root, COMPOUND) else []
    wanted = []
    while pending:
        value = pending.pop()
        wanted += [value] * is_wanted(value)
        for part in _parts(value):
            if isinstance(part, COMPOUND):
                pending += [part] * (part not in parents)
                parents[part].append(value)
    holders = set()
    while wanted:
        holders.add(value := wanted.pop())
        wanted += parents.pop(value, [])
    return holders


def _table_name(table: HashTable) -> str:
    return "hash" if table.compares_contents else "hasheq"


def _table(table: HashTable) -> Layout:
    yield f"#{_table_name(table)}(", NOTHING
    for position, (key, value) in enumerate(table.entries.values()):
        yield " (" if position else "(", key
        yield " . ", value
        yield ")", NOTHING
    yield ")", NOTHING


def _unique(value: Value) -> str:
    return "#<void>" if value is UNSPECIFIC else "#<eof>" if value is EOF else repr(value)


def _code(character: str) -> str:
    return f"u{ord(character):04X}" if ord(character) <= 0xFFFF else f"U{ord(character):08X}"


def _character(character: Char) -> str:
    text = character.text
    return "#\\" + (_CHARACTER_NAMES.get(text) or (text if text.isprintable() else _code(text)))


def _string(string: String) -> str:
    escaped = (c if c.isprintable() and c not in _ESCAPES else "\\" + _ESCAPES.get(c, _code(c)) for c in string.text)
    return f'"{"".join(escaped)}"'


def _symbol(symbol: Symbol) -> str:
    name = symbol.name
    special = {character for character in name if character in _DELIMITERS or character.isspace()}
    if "|" in special:
        return "".join("\\" + character if character in special else character for character in name)
    is_odd = name in ("", ".") or (name.startswith("#") and not name.startswith("#%")) or is_numeral(name)
    return f"|{name}|" if special or is_odd else name


_WRITTEN: Styles = {**printer.WRITTEN, Char: _character, String: _string, Symbol: _symbol}
