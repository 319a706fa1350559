"""Numbers as text: they are read in R7RS's notation, and written as MIT Scheme or Racket writes them."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

from runtime.data.complexes import Complex, Number, is_exact, parts, polar, rectangular
from runtime.data.dialects import Dialect
from runtime.data.long_arithmetic import HUGE, interruptibly
from runtime.data.rationals import Real, exact, inexact, is_exact_zero, is_finite_real

if TYPE_CHECKING:
    from decimal import Decimal

LARGEST_EXACT_EXPONENT = 1_000_000

DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_RADIXES = {"b": 2, "o": 8, "d": 10, "x": 16}
_NOT_FINITE = {"+inf.0": math.inf, "-inf.0": -math.inf, "+nan.0": math.nan, "-nan.0": math.nan}

# Python refuses to convert integers beyond a length that its host may set as low as 640 digits, so longer ones are
# split in half and converted recursively. That is also much faster than its own quadratic conversion.
_SAFE_DIGITS = 600
_SAFE_BITS = 1900

# The most digits that MIT Scheme writes before a point, and after a leading point, without turning to an exponent.
_LONGEST_WHOLE = 18
_LONGEST_FRACTION = 17


class NumberStyle(Enum):
    """Whose way of writing numbers is followed. The reader takes both."""

    MIT = auto()  # .5  4.  .00001  1e21  +i
    RACKET = auto()  # 0.5  4.0  1e-5  1e+21  0+1i

    @staticmethod
    def of(dialect: Dialect) -> "NumberStyle":
        return NumberStyle.RACKET if dialect.is_racket else NumberStyle.MIT


NUMBER_STYLE = ContextVar("number_style", default=NumberStyle.MIT)
"""The style in force. Like a parameter object in Scheme, it is bound for a while, and only in the thread that binds it.

A machine binds it to its context's `number_style` while it runs, so that even an error message follows the style.
"""


@contextmanager
def numbers_written_in(style: NumberStyle) -> Iterator[None]:
    token = NUMBER_STYLE.set(style)
    try:
        yield
    finally:
        NUMBER_STYLE.reset(token)


def parse_number(text: str, radix: int = 10) -> Number | None:
    """The number that a text spells, or None if it spells none that can be held, as with 1/0."""
    return interruptibly(_parsed, text, radix) if len(text) > HUGE // 4 else _parsed(text, radix)


def _parsed(text: str, radix: int) -> Number | None:
    if not text.isascii():
        return None
    text, exactness, has_radix = text.lower(), "", False
    while text.startswith("#"):
        letter, text = text[1:2], text[2:]
        if letter in _RADIXES and not has_radix:
            radix, has_radix = _RADIXES[letter], True
        elif letter in ("e", "i") and not exactness:
            exactness = letter
        else:
            return None
    number = _real(text, radix, exactness)
    return _complex(text, radix, exactness) if number is None else number


def _complex(text: str, radix: int, exactness: str) -> Number | None:
    """The number that is written as 1+2i, or in polar form as 1@2."""
    if "@" in text:
        magnitude, angle = (_real(part, radix, exactness) for part in text.split("@", 1))
        if magnitude is None or angle is None:
            return None
        number = polar(magnitude, angle)
        if exactness != "e":
            return number
        is_finite = all(map(is_finite_real, parts(number)))
        return rectangular(*[exact(Fraction(part)) for part in parts(number)]) if is_finite else None
    # The imaginary part starts at the last sign that does not belong to an exponent.
    sign = "(?<![esfdl])[+-]" if radix == 10 else "[+-]"
    match = re.fullmatch(f"(?s)(.*)({sign}.*)i", text) if text.endswith("i") else None
    if not match:
        return None
    real = _real(match[1], radix, exactness) if match[1] else 0
    imaginary = _real(match[2] + "1" if len(match[2]) == 1 else match[2], radix, exactness)
    return None if real is None or imaginary is None else rectangular(real, imaginary)


def _real(text: str, radix: int, exactness: str) -> Real | None:
    if text in _NOT_FINITE:
        return None if exactness == "e" else _NOT_FINITE[text]
    match = _notation(radix).fullmatch(text)
    if not match:
        return None
    sign, whole, denominator, fraction, exponent = match.groups()
    number: Real | None
    if fraction is None and exponent is None:
        number = _quotient(whole, denominator, radix)
    elif radix == 10 and exactness != "e":
        number = float(f"{whole}.{fraction or 0}e{exponent or 0}")
    else:
        number = _scaled(whole, fraction or "", exponent or "0", radix)
        exactness = exactness or "i"
    if number is None:
        return None
    if exactness == "i":
        number = inexact(number)
    return -number if sign == "-" else number


@cache
def _notation(radix: int) -> re.Pattern[str]:
    digit = f"[{DIGITS[:radix]}]"
    exponent = "(?:[esfdl]([+-]?[0-9]++))?" if radix == 10 else "(){0}"
    return re.compile(rf"([+-]?)(?=\.?{digit})({digit}*+)(?:/({digit}++)|(?:\.({digit}*+))?{exponent})")


def _quotient(numerator: str, denominator: str | None, radix: int) -> Real | None:
    if denominator is None:
        return _integer(numerator, radix)
    divisor = _integer(denominator, radix)
    return exact(Fraction(_integer(numerator, radix), divisor)) if divisor else None


def _scaled(whole: str, fraction: str, exponent: str, radix: int) -> Real | None:
    power = _integer(exponent.lstrip("+-"), 10)
    if power > LARGEST_EXACT_EXPONENT:
        return None
    scale = Fraction(radix) ** ((-power if exponent.startswith("-") else power) - len(fraction))
    return exact(_integer(whole + fraction, radix) * scale)


def _integer(digits: str, radix: int) -> int:
    if len(digits) <= _SAFE_DIGITS or radix.bit_count() == 1:
        return int(digits, radix)
    half = len(digits) // 2
    shift: int = radix**half
    return _integer(digits[:-half], radix) * shift + _integer(digits[-half:], radix)


def format_number(number: Number, radix: int = 10) -> str:
    """A text that `parse_number` reads as the same number, in a radix from 2 to 36."""
    if isinstance(number, int):
        if radix == 10 and number.bit_length() <= _SAFE_BITS:
            return str(number)
        is_huge = number.bit_length() > HUGE
        return interruptibly(_format_integer, number, radix) if is_huge else _format_integer(number, radix)
    if isinstance(number, Complex):
        return _format_complex(number, radix)
    if not isinstance(number, float):
        return f"{format_number(number.numerator, radix)}/{format_number(number.denominator, radix)}"
    if math.isnan(number):
        return "+nan.0"
    if math.isinf(number):
        return "+inf.0" if number > 0 else "-inf.0"
    sign = "-" if math.copysign(1, number) < 0 else ""
    if radix != 10:
        return sign + (_format_positional(abs(number), radix) if number else "0.")
    layout = _as_racket_does if NUMBER_STYLE.get() is NumberStyle.RACKET else _as_mit_does
    return sign + layout(*_shortest_digits(abs(number)))


def _format_complex(number: Complex, radix: int) -> str:
    """MIT Scheme leaves out a real part of 0 and the 1 of 1i. Racket shows them, and never mixes exactness."""
    is_racket = NUMBER_STYLE.get() is NumberStyle.RACKET
    shown = map(inexact, parts(number)) if is_racket and not is_exact(number) else parts(number)
    real, imaginary = (format_number(part, radix) for part in shown)
    if imaginary[0] not in "+-":
        imaginary = "+" + imaginary
    if not is_racket:
        real = "" if is_exact_zero(number.real) else real
        imaginary = imaginary[0] if imaginary[1:] == "1" else imaginary
    return f"{real}{imaginary}i"


def _shortest_digits(magnitude: float) -> tuple[str, int]:
    """The fewest digits that read back as this float, and how many places the point is to the right of their start."""
    if magnitude == 0:
        return "0", 1
    mantissa, _, exponent = repr(magnitude).partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = (whole + fraction).lstrip("0")
    return digits.rstrip("0"), len(digits) - len(fraction) + int(exponent or 0)


def _as_mit_does(digits: str, point: int) -> str:
    if 0 < point <= _LONGEST_WHOLE:
        return f"{digits[:point].ljust(point, '0')}.{digits[point:]}"
    if point <= 0 and len(digits) - point <= _LONGEST_FRACTION:
        return "." + "0" * -point + digits
    return f"{_mantissa(digits)}e{point - 1}"


def _as_racket_does(digits: str, point: int) -> str:
    """Racket pads with at most three zeros, except that it writes any whole number of up to 14 digits in full."""
    if 0 < point <= max(14, len(digits) + 3):
        return f"{digits[:point].ljust(point, '0')}.{digits[point:] or 0}"
    if -3 <= point <= 0:
        return "0." + "0" * -point + digits
    return f"{_mantissa(digits)}e{point - 1:+}"


def _mantissa(digits: str) -> str:
    return f"{digits[0]}.{digits[1:]}".rstrip(".")


def _format_positional(magnitude: float, radix: int) -> str:
    """The shortest text that reads back as this float. It has no exponent, since e may be a digit in this radix."""
    value, places, scale = Fraction(magnitude), 0, 1
    while (nearest := round(value * scale)) / scale != magnitude:
        places, scale = places + 1, scale * radix
    digits = _format_integer(nearest, radix).rjust(places, "0")
    point = len(digits) - places
    return f"{digits[:point]}.{digits[point:]}"


def _format_integer(number: int, radix: int) -> str:
    if number < 0:
        return "-" + _format_integer(-number, radix)
    if radix == 10:
        return str(_as_decimal(number))
    if radix in (2, 8, 16):
        return format(number, {2: "b", 8: "o", 16: "x"}[radix])
    if number < radix:
        return DIGITS[number]
    half = max(1, int(math.log(number, radix)) // 2)
    high, low = divmod(number, radix**half)
    return _format_integer(high, radix) + _format_integer(low, radix).rjust(half, "0")


def _as_decimal(number: int) -> "Decimal":
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    context = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    power_of_two = cache(lambda bits: context.power(2, bits))

    def converted(part: int, bits: int) -> Decimal:
        if bits <= _SAFE_BITS:
            return Decimal(part)
        half = bits // 2
        high, low = part >> half, part & ((1 << half) - 1)
        return context.fma(converted(high, bits - half), power_of_two(half), converted(low, half))

    return converted(number, number.bit_length())


def is_numeral(text: str) -> bool:
    """Whether a text has the shape of a number, even one that `parse_number` cannot give, such as 1/0."""
    if text in ("+", "-", "...") or text[:1] not in "#+-.0123456789":
        return False
    return _any_numeral("x" in text[:4].lower() and text.startswith("#")).fullmatch(text) is not None


@cache
def _any_numeral(hexadecimal: bool) -> re.Pattern[str]:
    digit = "[0-9a-f]" if hexadecimal else "[0-9]"
    size = rf"(?:{digit}++/{digit}++|(?:{digit}++\.?{digit}*+|\.{digit}++)(?:[esfdl][+-]?[0-9]++)?)"
    real = rf"(?:[+-]?{size}|[+-](?:inf|nan)\.0)"
    number = rf"{real}(?:@{real})?|{real}?[+-](?:{size}|(?:inf|nan)\.0)?i"
    return re.compile(rf"(?:#[bodxei]){{0,2}}(?:{number})", re.IGNORECASE | re.ASCII)
