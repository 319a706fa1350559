"""Numbers as text: they are read in R7RS's notation, and written as MIT Scheme writes them."""

import math
import re
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

from runtime.data.rationals import Number, exact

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


def parse_number(text: str, radix: int = 10) -> Number | None:
    """The real number that a text spells, or None if it spells none that can be held, as with 1/0."""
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
    if text in _NOT_FINITE:
        return None if exactness == "e" else _NOT_FINITE[text]
    match = _notation(radix).fullmatch(text)
    if not match:
        return None
    sign, whole, denominator, fraction, exponent = match.groups()
    number: Number | None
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
        number = _inexact(number)
    return -number if sign == "-" else number


@cache
def _notation(radix: int) -> re.Pattern[str]:
    digit = f"[{DIGITS[:radix]}]"
    exponent = "(?:[esfdl]([+-]?[0-9]++))?" if radix == 10 else "(){0}"
    return re.compile(rf"([+-]?)(?=\.?{digit})({digit}*+)(?:/({digit}++)|(?:\.({digit}*+))?{exponent})")


def _quotient(numerator: str, denominator: str | None, radix: int) -> Number | None:
    if denominator is None:
        return _integer(numerator, radix)
    divisor = _integer(denominator, radix)
    return exact(Fraction(_integer(numerator, radix), divisor)) if divisor else None


def _scaled(whole: str, fraction: str, exponent: str, radix: int) -> Number | None:
    power = _integer(exponent.lstrip("+-"), 10)
    if power > LARGEST_EXACT_EXPONENT:
        return None
    scale = Fraction(radix) ** ((-power if exponent.startswith("-") else power) - len(fraction))
    return exact(_integer(whole + fraction, radix) * scale)


def _inexact(magnitude: Number) -> float:
    try:
        return float(magnitude)
    except OverflowError:
        return math.inf


def _integer(digits: str, radix: int) -> int:
    if len(digits) <= _SAFE_DIGITS or radix.bit_count() == 1:
        return int(digits, radix)
    half = len(digits) // 2
    shift: int = radix**half
    return _integer(digits[:-half], radix) * shift + _integer(digits[-half:], radix)


def format_number(number: Number, radix: int = 10) -> str:
    """A text that `parse_number` reads as the same number, in a radix from 2 to 36."""
    if isinstance(number, int):
        return str(number) if radix == 10 and number.bit_length() <= _SAFE_BITS else _format_integer(number, radix)
    if not isinstance(number, float):
        return f"{format_number(number.numerator, radix)}/{format_number(number.denominator, radix)}"
    if math.isnan(number):
        return "+nan.0"
    if math.isinf(number):
        return "+inf.0" if number > 0 else "-inf.0"
    sign = "-" if math.copysign(1, number) < 0 else ""
    if number == 0:
        return sign + "0."
    return sign + (_format_decimal(abs(number)) if radix == 10 else _format_positional(abs(number), radix))


def _format_decimal(magnitude: float) -> str:
    mantissa, _, exponent = repr(magnitude).partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = (whole + fraction).lstrip("0")
    point = len(digits) - len(fraction) + int(exponent or 0)
    digits = digits.rstrip("0")
    if 0 < point <= _LONGEST_WHOLE:
        return f"{digits[:point].ljust(point, '0')}.{digits[point:]}"
    if point <= 0 and len(digits) - point <= _LONGEST_FRACTION:
        return "." + "0" * -point + digits
    return f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{point - 1}"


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
    """Whether a text has the shape of a number, even one that `parse_number` cannot give: 1/0, or a complex number."""
    if text in ("+", "-", "...") or text[:1] not in "#+-.0123456789":
        return False
    return _any_numeral("x" in text[:4].lower() and text.startswith("#")).fullmatch(text) is not None


def is_complex_numeral(text: str) -> bool:
    return (text.endswith(("i", "I")) or "@" in text) and is_numeral(text)


@cache
def _any_numeral(hexadecimal: bool) -> re.Pattern[str]:
    digit = "[0-9a-f]" if hexadecimal else "[0-9]"
    size = rf"(?:{digit}++/{digit}++|(?:{digit}++\.?{digit}*+|\.{digit}++)(?:[esfdl][+-]?[0-9]++)?)"
    real = rf"(?:[+-]?{size}|[+-](?:inf|nan)\.0)"
    number = rf"{real}(?:@{real})?|{real}?[+-](?:{size}|(?:inf|nan)\.0)?i"
    return re.compile(rf"(?:#[bodxei]){{0,2}}(?:{number})", re.IGNORECASE | re.ASCII)
