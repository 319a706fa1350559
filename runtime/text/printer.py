"""The printer: from data to text, as MIT Scheme writes it.

A compound value is laid out by a generator that yields its parts, and one loop keeps a stack of those generators. So
depth costs no Python recursion, and printing can stop anywhere.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from io import StringIO
from itertools import islice
from typing import TypeAlias

from runtime.data.complexes import Complex
from runtime.data.errors import ErrorKind, SchemeError
from runtime.data.limits import LIMITS, TextTooLong
from runtime.data.rationals import Ratio
from runtime.data.structs import StructType, is_transparent
from runtime.data.values import (
    NIL,
    Bytevector,
    Char,
    HashTable,
    Pair,
    Promise,
    Record,
    String,
    Symbol,
    Unique,
    Value,
    Values,
    Vector,
)
from runtime.text.numerals import format_number, is_numeral
from runtime.text.phrases import cut
from runtime.text.tokens import CHARACTER_NAMES, ESCAPES, LOOK_ALIKES

Styles: TypeAlias = Mapping[type, Callable[[Value], str]]
Labels: TypeAlias = dict[Value, int | None]  # the values that need a label, and its number once they have printed
Layout: TypeAlias = Iterator[tuple[str, Value]]  # some text, then a part or NOTHING

COMPOUND = (Pair, Vector, Record, Values, HashTable)
NOTHING = Unique("")
_NAMES = {character: name for name, character in CHARACTER_NAMES.items()}
_ESCAPES = {character: "\\" + letter for letter, character in ESCAPES.items()}
_NEEDS_BARS = frozenset([*" ()[]{}\"';`,|\\", *LOOK_ALIKES])
_MOST_BITS_IN_BRIEF = 100_000


def write(value: Value) -> str:
    """Text that reads back as the value, with datum labels only where there is a cycle."""
    if isinstance(value, COMPOUND):
        return "".join(pieces(value, WRITTEN, repeated(value, cycles_only=True)))
    return WRITTEN.get(type(value), opaque_text)(value)


def display(value: Value) -> str:
    """As `write`, but strings, characters and symbols are printed without quotes or escapes."""
    if isinstance(value, COMPOUND):
        return "".join(pieces(value, DISPLAYED, repeated(value, cycles_only=True)))
    return DISPLAYED.get(type(value), opaque_text)(value)


def write_shared(value: Value) -> str:
    """As `write`, with a label on every pair or vector that appears twice."""
    return "".join(pieces(value, WRITTEN, repeated(value, cycles_only=False)))


def write_simple(value: Value) -> str:
    """As `write`, without labels. A cycle is an error, since its text would never end."""
    if repeated(value, cycles_only=True):
        message = f"write-simple cannot write circular data: {brief(value)}"
        raise SchemeError(message, kind=ErrorKind.TYPE, arguments=("write-simple", 1, value))
    return "".join(pieces(value, WRITTEN, {}))


def brief(value: Value, limit: int = 80, opaque: Callable[[Value], str] | None = None) -> str:
    """As `write`, but cut with `...` to at most `limit` characters. The time does not depend on the value's size.

    `opaque` replaces `opaque_text` for the parts that cannot be read back, such as procedures.
    """
    styles: Styles = {
        **WRITTEN,
        String: lambda string: _delimited(string.text[:limit], '"'),
        Symbol: lambda symbol: _symbol(symbol.name[: limit + 1]),
        Bytevector: lambda bytevector: _bytes(bytevector.data[:limit]),
        Complex: lambda number: _brief_complex(number, limit),
        int: _brief_integer,
        Ratio: lambda ratio: f"{_brief_integer(ratio.numerator)}/{_brief_integer(ratio.denominator)}",
    }
    text = ""
    for piece in pieces(value, styles, repeated(value, cycles_only=True, most_steps=4 * limit), opaque or opaque_text):
        text += piece
        if len(text) > limit:
            return cut(text, limit)
    return text


def opaque_text(value: Value) -> str:
    """The text of a value that has no written form."""
    if type(value) is list:  # a frame, as a register holds it
        return "#[environment]"
    return f"#[condition {value.message}]" if isinstance(value, SchemeError) else repr(value)


def _brief_integer(number: int) -> str:
    if number.bit_length() <= _MOST_BITS_IN_BRIEF:
        return format_number(number)
    sign = "negative " if number < 0 else ""
    return f"#[{sign}integer of about {round(number.bit_length() * math.log10(2))} digits]"


def _brief_complex(number: Complex, limit: int) -> str:
    exact_parts = [part for part in (number.real, number.imaginary) if not isinstance(part, float)]
    if all(max(map(int.bit_length, part.as_integer_ratio())) <= _MOST_BITS_IN_BRIEF for part in exact_parts):
        return format_number(number)
    return f"#[complex {brief(number.real, limit)} {brief(number.imaginary, limit)}]"


def parts_of(value: Value) -> Iterator[Value]:
    """The values that are printed inside a compound value."""
    if isinstance(value, Pair):
        return iter((value.car, _forced(value.cdr) if isinstance(value.cdr, Promise) else value.cdr))
    if isinstance(value, HashTable) or (isinstance(value, Record) and _is_opaque_struct(value)):
        return iter(())
    return iter(value.values if isinstance(value, Record) else value.items)


def _is_opaque_struct(record: Record) -> bool:
    return isinstance(record.type, StructType) and not is_transparent(record)


def repeated(
    root: Value,
    *,
    cycles_only: bool,
    most_steps: int | None = None,
    parts: Callable[[Value], Iterator[Value]] = parts_of,
) -> Labels:
    """The compound values that need a datum label: all that are shared, or only those that contain themselves."""
    labels: Labels = {}
    inside: dict[Value, bool] = {}
    path: list[tuple[Value, Iterator[Value]]] = [(None, iter((root,)))]
    steps = 0
    while path and steps != most_steps:
        steps += 1
        for part in path[-1][1]:
            if not isinstance(part, COMPOUND):
                continue
            if part not in inside:
                inside[part] = True
                path.append((part, islice(parts(part), most_steps)))
                break
            if inside[part] or not cycles_only:
                labels[part] = None
        else:
            inside[path.pop()[0]] = False
    return labels


def _forced(promise: Promise) -> Value:
    return promise.state.cdr if promise.state.car is True else NOTHING


def layout_of(value: Value, labels: Labels) -> Layout:
    if isinstance(value, Pair):
        return _stream(value, labels) if isinstance(value.cdr, Promise) else _list(value, labels)
    if isinstance(value, HashTable):
        return sequence(repr(value), (), "")
    if isinstance(value, Record):
        return _struct(value) if isinstance(value.type, StructType) else _record(value)
    return sequence("#(", value.items, ")") if isinstance(value, Vector) else sequence("", value.items, "")


def pieces(
    root: Value,
    styles: Styles,
    labels: Labels,
    opaque: Callable[[Value], str] = opaque_text,
    layout: Callable[[Value, Labels], Layout] = layout_of,
) -> Iterator[str]:
    """The text of a value, a piece at a time. Under a limit on output it may end by raising `TextTooLong`."""
    text, longest = _pieces(root, styles, labels, opaque, layout), LIMITS.get().longest_text
    return text if longest is None else _no_longer_than(longest, text)


def _no_longer_than(longest: int, text: Iterator[str]) -> Iterator[str]:
    so_far = StringIO()
    for piece in text:
        so_far.write(piece)
        if so_far.tell() > longest:
            raise TextTooLong(so_far.getvalue())
        yield piece


def _pieces(
    root: Value,
    styles: Styles,
    labels: Labels,
    opaque: Callable[[Value], str],
    layout: Callable[[Value, Labels], Layout],
) -> Iterator[str]:
    layouts: list[Layout] = [iter([("", root)])]
    count = 0
    while layouts:
        for text, part in layouts[-1]:
            if not isinstance(part, COMPOUND):
                yield text + styles.get(type(part), opaque)(part)
            elif labels.get(part) is not None:
                yield f"{text}#{labels[part]}#"
            else:
                if part in labels:
                    text, labels[part], count = f"{text}#{count}=", count, count + 1
                yield text
                layouts.append(layout(part, labels))
                break
        else:
            layouts.pop()


def _list(pair: Pair, labels: Labels) -> Layout:
    yield "(", pair.car
    rest = pair.cdr
    while isinstance(rest, Pair) and rest not in labels:
        yield " ", rest.car
        rest = rest.cdr
    if rest is not NIL:
        yield " . ", rest
    yield ")", NOTHING


def _stream(pair: Pair, labels: Labels) -> Layout:
    """The layout of a stream, which shows the elements that have been forced so far."""
    yield "{", pair.car
    rest = _forced(pair.cdr)
    while isinstance(rest, Pair) and isinstance(rest.cdr, Promise) and rest not in labels:
        yield " ", rest.car
        rest = _forced(rest.cdr)
    if rest is not NIL:
        yield " ..." if rest is NOTHING else " . ", rest
    yield "}", NOTHING


def sequence(opener: str, items: list[Value] | tuple[Value, ...], closer: str) -> Layout:
    yield opener, NOTHING
    for position, item in enumerate(items):
        yield " " if position else "", item
    yield closer, NOTHING


def _record(record: Record) -> Layout:
    yield "#[" + record.type.name.removeprefix("<").removesuffix(">"), NOTHING
    for field, value in zip(record.type.fields, record.values, strict=False):
        yield f" ({field} ", value
        yield ")", NOTHING
    yield "]", NOTHING


def _struct(struct: Record) -> Layout:
    """The layout of one of Racket's structs, which hides its fields unless it is transparent."""
    if not is_transparent(struct):
        return sequence("#<" + struct.type.name, (), ">")
    return sequence(f"#(struct:{struct.type.name}{' ' if struct.values else ''}", struct.values, ")")


@lru_cache(maxsize=4096)
def _symbol(name: str) -> str:
    if name in ("", ".") or name[0] == "#" or not name.isprintable() or not _NEEDS_BARS.isdisjoint(name):
        return _delimited(name, "|")
    return f"|{name}|" if is_numeral(name) else name


def _delimited(text: str, delimiter: str) -> str:
    text = text.replace("\\", "\\\\").replace(delimiter, "\\" + delimiter)
    if not text.isprintable():
        text = "".join(c if c.isprintable() else _ESCAPES.get(c) or f"\\x{ord(c):x};" for c in text)
    return delimiter + text + delimiter


def _bytes(data: Iterable[int]) -> str:
    return f"#u8({' '.join(map(str, data))})"


def _character(character: Char) -> str:
    text = character.text
    return "#\\" + (_NAMES.get(text) or (text if text.isprintable() else f"x{ord(text):x}"))


WRITTEN: Styles = {
    bool: lambda truth: "#t" if truth else "#f",
    int: format_number,
    float: format_number,
    Ratio: format_number,
    Complex: format_number,
    Bytevector: lambda bytevector: _bytes(bytevector.data),
    Symbol: lambda symbol: _symbol(symbol.name),
    String: lambda string: _delimited(string.text, '"'),
    Char: _character,
    Unique: repr,
    Promise: lambda promise: "#[promise (evaluated)]" if promise.state.car is True else "#[promise (unevaluated)]",
}
DISPLAYED: Styles = {
    **WRITTEN,
    Symbol: lambda symbol: symbol.name,
    String: lambda string: string.text,
    Char: lambda character: character.text,
}
