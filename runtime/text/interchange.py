"""Conversion between Scheme data and the sexpdata values that the Python API takes and gives.

    Scheme              Python
    #t, 1, 1.5, 1/2     True, 1, 1.5, Fraction(1, 2)
    1+2i, #u8(1 2)      1+2j, bytes([1, 2])
    a, "a", #\\a         sexpdata.Symbol("a"), "a", Character("a")
    (1 2), ()           [1, 2], []; sexpdata's Brackets and Parens are lists too
    (1 2 . 3)           [1, 2, sexpdata.Symbol("."), 3], as sexpdata itself has it
    'a                  sexpdata.Quoted(sexpdata.Symbol("a"))
    #(1 2)              (1, 2)
    no useful value     None

Both directions make copies, and refuse circular data. A Scheme value with no counterpart (a procedure, a record, an
uninterned symbol, the symbol `|.|`) passes both ways unchanged. Any other Python object travels inside a `Foreign`.

sexpdata's own text is not quite Scheme. `sexpdata_reading.py` and `sexpdata_writing.py` make up the difference.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from numbers import Integral, Rational, Real
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

import sexpdata

from runtime.data.complexes import Complex, from_python_complex
from runtime.data.errors import Error
from runtime.data.rationals import Ratio, exact
from runtime.data.values import (
    NIL,
    UNSPECIFIC,
    Bytevector,
    Char,
    Pair,
    String,
    Symbol,
    Value,
    Vector,
    char,
    make_list,
    symbol,
)
from runtime.text.printer import brief
from runtime.text.sexpdata_reading import Fragment, notation_in, read_again, with_vectors
from runtime.text.sexpdata_writing import (
    Bytes,
    Character,
    ComplexNumber,
    Opaque,
    VectorTuple,
    python_complex,
    python_number,
    python_symbol,
    scheme_spelling,
)

_DOT = sexpdata.Symbol(".")
_QUOTE = sexpdata.Symbol("quote")
_TAIL = object()  # marks the place of the dot among the parts of an improper list


class Foreign:
    """A Python object held as a Scheme value. The wrapper keeps translated code from applying Python's `+` to it."""

    __slots__ = ("__weakref__", "content")

    def __init__(self, content: object) -> None:
        self.content = content

    def __repr__(self) -> str:
        return f"#[python-object {type(self.content).__name__}]"


_WRAPPERS: WeakValueDictionary[int, Foreign] = WeakValueDictionary()  # one for each object, so that it is eq? to itself
_WRAPPERS_LOCK = Lock()


def to_python(value: Value) -> Any:
    """The Python form of a Scheme value."""
    return _converted(value, _scheme_parts, _python_value)


def from_python(value: object) -> Value:
    """The Scheme value that a Python value stands for.

    Symbols that spell Scheme notation, such as `#t`, have that notation's meaning. If together they make no datum, they
    cannot have come from Scheme text, and they are taken for symbols after all.
    """
    has_notation = False

    def build(whole: Any, parts: list[Value]) -> Value:
        nonlocal has_notation
        if isinstance(whole, sexpdata.Symbol) and not scheme_spelling(whole) and (text := notation_in(str(whole))):
            has_notation = True
            return Fragment(text)
        if isinstance(whole, sexpdata.Quoted) and isinstance(parts[1], Fragment):
            return Fragment("'" + parts[1].text)
        return _scheme_value(whole, with_vectors(parts) if has_notation else parts)

    datum = _converted(value, _python_parts, build)
    if has_notation and (datum := read_again(datum)) is None:
        return _converted(value, _python_parts, _scheme_value)
    return datum


def fold_python(value: object, combine: Callable[[Any, list[Any]], Any]) -> Any:
    """Call `combine` on each part of a sexpdata value and the results for that part's items, innermost first."""
    return _converted(value, _python_items, combine)


def _python_items(value: Any) -> Sequence[Any] | None:
    """The items of a sexpdata list, vector or quotation, or None for an atom."""
    if isinstance(value, sexpdata.Quoted):
        return [_QUOTE, value.x]
    items = value.I if isinstance(value, sexpdata.Delimiters) else value
    return items if items is not value or isinstance(value, list | tuple) else None


def _converted(root: Any, parts: Callable[[Any], Sequence[Any] | None], build: Callable[[Any, list[Any]], Any]) -> Any:
    """Build each value from its converted parts, innermost first. What is shared is converted once."""
    result: list[Any] = []
    finished: dict[int, Any] = {}
    entered: set[int] = set()
    path: list[tuple[Any, Iterator[Any], list[Any]]] = [(None, iter((root,)), result)]
    while True:
        whole, remaining, done = path[-1]
        for part in remaining:
            if id(part) in finished:
                done.append(finished[id(part)])
            elif id(part) in entered:
                raise _circular(part)
            elif (inner := parts(part)) is None:
                done.append(build(part, []))
            else:
                entered.add(id(part))
                path.append((part, iter(inner), []))
                break
        else:
            path.pop()
            if not path:
                return result[0]
            finished[id(whole)] = build(whole, done)
            path[-1][2].append(finished[id(whole)])


def _circular(value: object) -> Error:
    if isinstance(value, Pair | Vector):
        return Error(f"circular data cannot be turned into a Python value: {brief(value)}")
    return Error("a Python list that contains itself cannot be turned into Scheme data")


def _scheme_parts(value: Value) -> Sequence[Value] | None:
    if not isinstance(value, Pair):
        return value.items if isinstance(value, Vector) else None
    pairs: dict[Pair, Value] = {}
    rest: Value = value
    while isinstance(rest, Pair):
        if rest in pairs:
            raise _circular(value)
        pairs[rest], rest = rest.car, rest.cdr
    return [*pairs.values()] if rest is NIL else [*pairs.values(), _TAIL, rest]


def _python_value(value: Value, parts: list[Any]) -> Any:
    match value:
        case Pair():
            return sexpdata.Quoted(parts[1]) if len(parts) == 2 and value.car is symbol("quote") else parts
        case Vector():
            return VectorTuple(parts)
        case Symbol(name=name) if name != "." and Symbol.table.get(name) is value:
            return python_symbol(value)
        case int() | float():
            return python_number(value)
        case String():
            return value.text
        case Char():
            return Character(value.text)
        case Ratio():
            return Fraction(value)
        case Complex():
            return python_complex(value)
        case Bytevector():
            return Bytes(value.data)
        case Foreign():
            return value.content
    return [] if value is NIL else None if value is UNSPECIFIC else _DOT if value is _TAIL else value


def _python_parts(value: Any) -> Sequence[Any] | None:
    items = _python_items(value)
    is_list = isinstance(value, list | sexpdata.Delimiters)
    if is_list and items and len(items) > 2 and items[-2].__class__ is sexpdata.Symbol and items[-2] == _DOT:
        return [*items[:-2], _TAIL, items[-1]]
    return items


def _scheme_value(value: Any, parts: list[Value]) -> Value:
    match value:
        case None:
            return UNSPECIFIC
        case bool():
            return value
        case Integral():
            return int(value)
        case Rational():
            return exact(Fraction(int(value.numerator), int(value.denominator)))
        case Real():
            return float(value)
        case ComplexNumber():
            return value.in_scheme
        case complex():
            return from_python_complex(value)
        case bytes():
            return Bytevector(value)
        case str():
            return _scheme_text(value)
        case list() | sexpdata.Quoted() | sexpdata.Delimiters():
            return make_list(parts[:-2], parts[-1]) if parts[-2:-1] == [_TAIL] else make_list(parts)
        case tuple():
            return Vector(parts)
    if value is _TAIL or isinstance(value, Opaque):
        return value
    with _WRAPPERS_LOCK:
        return _WRAPPERS.setdefault(id(value), Foreign(value))


def _scheme_text(value: str) -> Value:
    text = str.__str__(value)
    if isinstance(value, Character):
        if len(text) != 1:
            raise Error(f"a character must have length 1, but {text!r} does not")
        return char(text)
    if not isinstance(value, sexpdata.Symbol):
        return String(text)
    if text == ".":
        raise Error("a dot belongs only before the last item of a list")
    return symbol(text)
