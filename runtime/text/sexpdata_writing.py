"""The Python forms of those Scheme values that `sexpdata.dumps` would refuse or misprint.

sexpdata writes Emacs Lisp: it has no ratios, characters or vectors, and it would write `null?` as `null\\?`. Its table
of printers is shared with the host program, so nothing registered here changes the text of a value of the host's own.
"""

import math
import sys
from abc import ABC
from fractions import Fraction
from typing import Any

import sexpdata

from runtime.data.complexes import Complex, to_python_complex
from runtime.data.rationals import exact
from runtime.data.values import Bytevector, Symbol, char
from runtime.text.printer import write

_OUR_PACKAGES = ("runtime.", "toolchain.")
_DIGITS_PER_BIT = math.log10(2)


class Character(sexpdata.String):  # type: ignore[misc]
    """A Scheme character. It is a string of length 1 that converts back to a character."""


class VectorTuple(tuple[Any, ...]):
    """A Scheme vector. sexpdata would write a plain tuple as a list."""

    __slots__ = ()


class Bytes(bytes):
    """A Scheme bytevector."""

    __slots__ = ()


class ComplexNumber(complex):
    """A Scheme complex number. Python's has floats for parts, so this keeps the original, which may be exact."""

    in_scheme: Complex


class _NotFinite(float):
    """An infinity or a NaN. sexpdata would write a plain one as `inf` or `nan`, which are symbols in Scheme."""


class _LongInteger(int):
    """An integer with more digits than Python's `str` will convert."""


class Opaque(ABC):  # noqa: B024
    """Any of schemec's own objects, such as a procedure or a record. They have no Python form, and cross unchanged."""

    @classmethod
    def __subclasshook__(cls, subclass: type) -> bool:
        return subclass.__module__.startswith(_OUR_PACKAGES)


def python_number(number: int | float) -> int | float:
    """The number itself, or an equal one that sexpdata can write."""
    if isinstance(number, float):
        return number if math.isfinite(number) else _NotFinite(number)
    most_digits = sys.get_int_max_str_digits()
    return _LongInteger(number) if 0 < most_digits < number.bit_length() * _DIGITS_PER_BIT else number


def python_complex(number: Complex) -> ComplexNumber:
    result = ComplexNumber(to_python_complex(number))
    result.in_scheme = number
    return result


def python_symbol(name: Symbol) -> Any:
    """A `sexpdata.Symbol`, which carries Scheme's spelling of the name if that differs from sexpdata's.

    It is an attribute and not a subclass, because sexpdata's symbols are equal only if their classes are the same.
    """
    result = sexpdata.Symbol(name.name)
    spelling = write(name)
    if spelling != sexpdata.Symbol.quote(name.name):
        result.scheme_spelling = spelling
    return result


def scheme_spelling(name: Any) -> str | None:
    """The spelling that `python_symbol` gave to a `sexpdata.Symbol`, if any."""
    return getattr(name, "scheme_spelling", None)


def _register_printers() -> None:
    tosexp, register = sexpdata.tosexp, sexpdata.tosexp.register
    print_symbol, print_tuple = tosexp.dispatch(sexpdata.Symbol), tosexp.dispatch(tuple)

    def print_vector(vector: VectorTuple, **options: Any) -> str:
        return f"{'' if options.get('tuple_as') == 'array' else '#'}{print_tuple(vector, **options)}"

    register(VectorTuple, print_vector)
    register(sexpdata.Symbol, lambda name, **options: scheme_spelling(name) or print_symbol(name, **options))
    register(Character, lambda character, **options: write(char(str.__str__(character))))
    register(Bytes, lambda data, **options: write(Bytevector(data)))
    register(ComplexNumber, lambda number, **options: write(number.in_scheme))
    register(_NotFinite, lambda number, **options: write(float(number)))
    register(_LongInteger, lambda number, **options: write(int(number)))
    register(Opaque, lambda value, **options: write(value))
    if tosexp.dispatch(Fraction) is tosexp.dispatch(object):  # the host has no printer of its own for them
        register(Fraction, lambda fraction, **options: write(exact(fraction)))


_register_printers()
