"""Roots, powers, logarithms and trigonometry. As in MIT Scheme, an exact argument gives an exact result if it can."""

import math
from collections.abc import Callable
from fractions import Fraction

from runtime.data.errors import ErrorKind, SchemeError
from runtime.data.rationals import Number, Ratio, exact
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import NUMBER
from runtime.operations.primitives.arithmetic import divide, to_inexact
from runtime.operations.primitives.checks import MOST_BITS, check_room
from runtime.text.printer import brief

GROUP = OperationGroup("Numbers")

PURE = Effect.PURE


def _not_real(name: str, *arguments: Number) -> SchemeError:
    call = " ".join([name, *map(brief, arguments)])
    return SchemeError(f"{name}: ({call}) is a complex number, and complex numbers are not supported")


def _exact_root(number: int | Ratio, degree: int) -> int | Ratio | None:
    """The root of a number that is not negative, if it is rational."""
    top, bottom = _integer_root(number.numerator, degree), _integer_root(number.denominator, degree)
    if top**degree != number.numerator or bottom**degree != number.denominator:
        return None
    return top if bottom == 1 else Ratio(top, bottom)


def _integer_root(integer: int, degree: int) -> int:
    """The root rounded down, found by Newton's method from a guess that is too large."""
    if degree == 2:
        return math.isqrt(integer)
    if degree >= integer.bit_length():
        return min(integer, 1)
    guess = 1 << -(-integer.bit_length() // degree)
    while (better := ((degree - 1) * guess + integer // guess ** (degree - 1)) // degree) < guess:
        guess = better
    return guess


def _is_beyond_floats(number: Number) -> bool:
    return not isinstance(number, float) and number > 0 and to_inexact(number) in (0.0, math.inf)


@GROUP.primitive("sqrt", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def sqrt(number: Number) -> Number:
    if number < 0:
        raise _not_real("sqrt", number)
    if isinstance(number, float):
        return math.sqrt(number)
    if (root := _exact_root(number, 2)) is not None:
        return root
    if _is_beyond_floats(number):
        top, bottom = number.numerator, number.denominator
        return to_inexact(exact(Fraction(math.isqrt(top * bottom), bottom)))
    return math.sqrt(number)


@GROUP.primitive("cbrt", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def cbrt(number: Number) -> Number:
    if not isinstance(number, float) and (root := _exact_root(-number if number < 0 else number, 3)) is not None:
        return -root if number < 0 else root
    return math.cbrt(to_inexact(number))


@GROUP.primitive("expt", NUMBER, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def expt(base: Number, power: Number) -> Number:
    if base == 0 and power < 0:
        message = f"expt: division by zero: {brief(base)} cannot be raised to the power {brief(power)}"
        raise SchemeError(message, kind=ErrorKind.DIVISION_BY_ZERO, arguments=("expt", 1))
    if isinstance(power, int):
        return _inexact_power(base, power) if isinstance(base, float) else _exact_power(base, power)
    if base < 0 and not (isinstance(power, float) and (power.is_integer() or not math.isfinite(power))):
        raise _not_real("expt", base, power)
    if not isinstance(base, float):
        if base == 0 and power > 0:
            return 0
        if isinstance(power, Ratio) and (root := _exact_root(base, power.denominator)) is not None:
            return _exact_power(root, power.numerator)
    try:
        if _is_beyond_floats(base):
            return math.exp(to_inexact(power) * _logarithm(base))
        return math.pow(to_inexact(base), to_inexact(power))
    except (OverflowError, ValueError):
        return -math.inf if base < 0 and power % 2 == 1 else math.inf


def _exact_power(base: int | Ratio, power: int) -> Number:
    top, bottom = base.numerator, base.denominator
    if (larger := max(abs(top), bottom)) > 1:
        check_room("expt", to_inexact(abs(power)) * math.log2(larger), MOST_BITS, "bits")
    return top**power if bottom == 1 and power >= 0 else exact(Fraction(base) ** power)


def _inexact_power(base: float, power: int) -> Number:
    """A power by successive squaring, which rounds as MIT Scheme does. `math.pow` differs in the last digits."""
    result = 1.0
    for bit in reversed(f"{abs(power):b}"):
        if bit == "1":
            result *= base
        base *= base
    return result if power >= 0 else divide(1.0, result)


def _logarithm(number: Number) -> float:
    if not isinstance(number, float) and _is_beyond_floats(number):
        return math.log(number.numerator) - math.log(number.denominator)
    return math.log(number) if number else -math.inf


@GROUP.primitive("log", NUMBER, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def log(number: Number, base: Number | None = None) -> Number:
    arguments = (number,) if base is None else (number, base)
    if any(argument < 0 for argument in arguments):
        raise _not_real("log", *arguments)
    if type(number) is int and number == 1:
        return 0
    return _logarithm(number) if base is None else divide(_logarithm(number), _logarithm(base))


def _declare_logarithm(name: str, function: Callable[[float], float], base: int) -> None:
    @GROUP.primitive(name, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def logarithm(number: Number) -> Number:
        if number < 0:
            raise _not_real(name, number)
        return log(number, base) if number == 0 or _is_beyond_floats(number) else function(to_inexact(number))


_declare_logarithm("log2", math.log2, 2)
_declare_logarithm("log10", math.log10, 10)


def _declare_function(name: str, function: Callable[[float], float], exactly: tuple[int, int]) -> None:
    """Declare a transcendental function. `exactly` is its one argument with an exact result, and that result."""

    @GROUP.primitive(name, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def transcendental(number: Number) -> Number:
        if type(number) is int and number == exactly[0]:
            return exactly[1]
        try:
            return function(to_inexact(number))
        except OverflowError:
            return math.inf
        except ValueError:
            if function in (math.asin, math.acos):
                raise _not_real(name, number) from None
            return math.nan


_declare_function("exp", math.exp, (0, 1))
_declare_function("sin", math.sin, (0, 0))
_declare_function("cos", math.cos, (0, 1))
_declare_function("tan", math.tan, (0, 0))
_declare_function("asin", math.asin, (0, 0))
_declare_function("acos", math.acos, (1, 0))


@GROUP.primitive("atan", NUMBER, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def atan(y: Number, x: Number | None = None) -> Number:
    if type(y) is int and y == 0 and (x is None or (type(x) is not float and x >= 0)):
        return 0
    return math.atan(to_inexact(y)) if x is None else math.atan2(to_inexact(y), to_inexact(x))


@GROUP.primitive("real-part", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def real_part(number: Number) -> Number:
    return number


@GROUP.primitive("imag-part", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def imag_part(number: Number) -> Number:
    return 0


@GROUP.primitive("angle", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def angle(number: Number) -> Number:
    return math.pi if number < 0 else 0
