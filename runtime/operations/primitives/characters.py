"""Characters, which are Unicode's scalar values."""

import operator
from collections.abc import Callable

from runtime.data.unicode import is_alphabetic, is_white_space, simple_fold, simple_lower, simple_upper
from runtime.data.values import Char, Value, char
from runtime.machine.operations import ArgumentType, Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import CHAR, INDEX, RADIX
from runtime.operations.primitives.checks import provided
from runtime.text.numerals import DIGITS

GROUP = OperationGroup("Symbols and characters")

PURE = Effect.PURE
CODE_POINT = ArgumentType(
    "the code of a Unicode character",
    lambda value: type(value) is int and 0 <= value <= 0x10FFFF and not 0xD800 <= value <= 0xDFFF,
)
ORDERS = (
    ("=?", operator.eq, "{0}.text == {1}.text"),
    ("<?", operator.lt, "{0}.text < {1}.text"),
    (">?", operator.gt, "{0}.text > {1}.text"),
    ("<=?", operator.le, "{0}.text <= {1}.text"),
    (">=?", operator.ge, "{0}.text >= {1}.text"),
)
"""The comparisons of characters and of strings: how the name ends, the test, and its inline form."""


@GROUP.primitive("char?", effect=PURE, inline="type({0}) is Char", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_char(value: Value) -> bool:
    return isinstance(value, Char)


@GROUP.primitive("char->integer char-code", CHAR, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def char_to_integer(character: Char) -> int:
    return ord(character.text)


@GROUP.primitive("integer->char", CODE_POINT, effect=PURE, inspects=Inspects.ATOMS)
def integer_to_char(code: int) -> Char:
    return char(chr(code))


@GROUP.primitive("char-upcase", CHAR, effect=PURE, inspects=Inspects.ATOMS)
def char_upcase(character: Char) -> Char:
    return char(simple_upper(character.text))


@GROUP.primitive("char-downcase", CHAR, effect=PURE, inspects=Inspects.ATOMS)
def char_downcase(character: Char) -> Char:
    return char(simple_lower(character.text))


@GROUP.primitive("char-foldcase", CHAR, effect=PURE, inspects=Inspects.ATOMS)
def char_foldcase(character: Char) -> Char:
    return char(simple_fold(character.text))


def _declare_comparison(name: str, holds: Callable[[str, str], bool], key: Callable[[Char], str], *inline: str) -> None:
    @GROUP.primitive(name, CHAR, effect=PURE, inline=inline, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
    def compare(first: Char, *others: Char) -> bool:
        keys = [key(first), *map(key, others)]
        return all(map(holds, keys, keys[1:]))


for _suffix, _holds, _inline in ORDERS:
    _declare_comparison(
        f"char{_suffix}", _holds, operator.attrgetter("text"), provided("type({0}) is type({1}) is Char", _inline)
    )
    _declare_comparison(f"char-ci{_suffix}", _holds, lambda character: char_foldcase(character).text)


def _declare_class(name: str, includes: Callable[[str], bool]) -> None:
    @GROUP.primitive(name, CHAR, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
    def is_member(character: Char) -> bool:
        return includes(character.text)


_declare_class("char-alphabetic?", is_alphabetic)
_declare_class("char-numeric?", str.isdecimal)
_declare_class("char-alphanumeric?", lambda text: is_alphabetic(text) or text.isdecimal())
_declare_class("char-whitespace?", is_white_space)
_declare_class("char-upper-case?", str.isupper)
_declare_class("char-lower-case?", str.islower)
_declare_class("char-ascii?", str.isascii)


@GROUP.primitive("digit-value", CHAR, effect=PURE, inspects=Inspects.ATOMS)
def digit_value(character: Char) -> Value:
    return character.text.isdecimal() and int(character.text)


@GROUP.primitive("char->digit", CHAR, RADIX, effect=PURE, inspects=Inspects.ATOMS)
def char_to_digit(character: Char, radix: int = 10) -> Value:
    try:
        return int(character.text, radix)
    except ValueError:
        return False


@GROUP.primitive("digit->char", INDEX, RADIX, effect=PURE, inspects=Inspects.ATOMS)
def digit_to_char(digit: int, radix: int = 10) -> Value:
    return digit < radix and char(DIGITS[digit])
