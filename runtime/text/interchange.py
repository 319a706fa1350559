"""Conversion between Scheme data and the sexpdata values that the Python API takes and gives.

    Scheme              Python
    #t, 1, 1.5, 1/2     True, 1, 1.5, Fraction(1, 2)
    a, "a", #\\a         sexpdata.Symbol("a"), "a", Character("a")
    (1 2), ()           [1, 2], []; sexpdata's Brackets and Parens are lists too
    (1 2 . 3)           [1, 2, sexpdata.Symbol("."), 3], as sexpdata itself has it
    'a                  sexpdata.Quoted(sexpdata.Symbol("a"))
    #(1 2)              (1, 2)
    no useful value     None

Both directions make copies, and refuse circular data. A Scheme value with no counterpart (a procedure, a record, an
uninterned symbol, the symbol `|.|`) passes both ways unchanged. Any other Python object travels inside a `Foreign`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any
from weakref import WeakValueDictionary

import sexpdata

from runtime.data.errors import Error
from runtime.data.rationals import Ratio, exact
from runtime.data.values import NIL, UNSPECIFIC, Char, Pair, String, Symbol, Value, Vector, char, make_list, symbol
from runtime.text.printer import brief, write

_DOT = sexpdata.Symbol(".")
_QUOTE = sexpdata.Symbol("quote")
_TAIL = object()  # among the parts of a list, before a cdr that is not a list
_OUR_PACKAGES = ("runtime.", "toolchain.")


class Character(sexpdata.String):  # type: ignore[misc]
    """A Scheme character, as a string of length 1 that goes back as a character."""


sexpdata.tosexp.register(Character, lambda character, **options: write(char(str.__str__(character))))


class Foreign:
    """A Python object in Scheme's hands, out of reach of the operators that translated code applies to any value."""

    __slots__ = ("__weakref__", "content")

    def __init__(self, content: object) -> None:
        self.content = content

    def __repr__(self) -> str:
        return f"#[python-object {type(self.content).__name__}]"


_WRAPPERS: WeakValueDictionary[int, Foreign] = WeakValueDictionary()  # one for each object, so that it is eq? to itself


def to_python(value: Value) -> Any:
    return _converted(value, _scheme_parts, _python_value)


def from_python(value: object) -> Value:
    return _converted(value, _python_parts, _scheme_value)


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
            return tuple(parts)
        case Symbol(name=name) if name != "." and Symbol.table.get(name) is value:
            return sexpdata.Symbol(name)
        case String():
            return value.text
        case Char():
            return Character(value.text)
        case Ratio():
            return Fraction(value)
        case Foreign():
            return value.content
    return [] if value is NIL else None if value is UNSPECIFIC else _DOT if value is _TAIL else value


def _python_parts(value: Any) -> Sequence[Any] | None:
    if isinstance(value, sexpdata.Quoted):
        return [_QUOTE, value.x]
    items: Any = value.I if isinstance(value, sexpdata.Delimiters) else value
    if items is value and not isinstance(value, list):
        return value if isinstance(value, tuple) else None
    if len(items) > 2 and items[-2].__class__ is sexpdata.Symbol and items[-2] == _DOT:
        return [*items[:-2], _TAIL, items[-1]]
    return list(items)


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
        case str():
            return _scheme_text(value)
        case list() | sexpdata.Quoted() | sexpdata.Delimiters():
            return make_list(parts[:-2], parts[-1]) if parts[-2:-1] == [_TAIL] else make_list(parts)
        case tuple():
            return Vector(parts)
    if value is _TAIL or type(value).__module__.startswith(_OUR_PACKAGES):
        return value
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
