"""Roots and powers. An exact argument gives an exact result if it can."""

import math
import sys
from fractions import Fraction
from typing import Any

from runtime.data import tower
from runtime.data.complexes import Complex, Number, from_python_complex, is_exact, parts, rectangular, to_python_complex
from runtime.data.errors import ErrorKind, SchemeError
from runtime.data.rationals import Ratio, Real, exact, inexact, is_beyond_floats
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import NUMBER, REAL
from runtime.operations.primitives.arithmetic import is_finite, is_zero, to_exact, to_inexact
from runtime.operations.primitives.checks import MOST_BITS, check_room
from runtime.operations.primitives.transcendental import exp, log
from runtime.text.printer import brief

GROUP = OperationGroup("Numbers")

PURE = Effect.PURE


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


def _scaled(number: int | Ratio, degree: int) -> tuple[float, int]:
    """A float m of modest size, and an integer e, such that the number is m times 2 to the power of e * degree."""
    exponent = (number.numerator.bit_length() - number.denominator.bit_length()) // degree
    return float(Fraction(number) / Fraction(2) ** (exponent * degree)), exponent


def _times_power_of_two(number: float, exponent: int) -> float:
    try:
        return math.ldexp(number, exponent)
    except OverflowError:
        return math.copysign(math.inf, number)


@GROUP.primitive("sqrt", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def sqrt(number: Number) -> Number:
    if type(number) is float and number >= 0:
        return math.sqrt(number)
    if isinstance(number, Complex):
        return _complex_sqrt(number)
    return Complex(0, real_sqrt(-number)) if number < 0 else real_sqrt(number)


def real_sqrt(number: Real) -> Real:
    """The square root of a number that is not negative."""
    if isinstance(number, float):
        return math.sqrt(number)
    if (root := _exact_root(number, 2)) is not None:
        return root
    if is_beyond_floats(number):
        mantissa, exponent = _scaled(number, 2)
        return _times_power_of_two(math.sqrt(mantissa), exponent)
    return math.sqrt(number)


def _complex_sqrt(number: Complex) -> Number:
    import cmath

    x: Any = number.real
    y: Any = number.imaginary
    if is_exact(number) and (magnitude := _exact_root(x * x + y * y, 2)) is not None:
        real = _exact_root(exact(Fraction(magnitude + x, 2)), 2)
        if real is not None:
            return rectangular(real, exact(Fraction(y, 2 * real)))
    if is_finite(number) and any(map(is_beyond_floats, (x, y))):
        _, exponent = _scaled(exact(Fraction(max(abs(x), abs(y)))), 2)
        root = cmath.sqrt(to_python_complex(tower.divide(to_exact(number), _exact_power(4, exponent))))
        return Complex(_times_power_of_two(root.real, exponent), _times_power_of_two(root.imag, exponent))
    return from_python_complex(cmath.sqrt(to_python_complex(number)))


@GROUP.primitive("cbrt", REAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def cbrt(number: Real) -> Real:
    if isinstance(number, float):
        return math.cbrt(number)
    if (root := _exact_root(-number if number < 0 else number, 3)) is not None:
        return -root if number < 0 else root
    mantissa, exponent = _scaled(number, 3) if is_beyond_floats(number) else (float(number), 0)
    return _times_power_of_two(math.cbrt(mantissa), exponent)


@GROUP.primitive("expt", NUMBER, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def expt(base: Number, power: Number) -> Number:
    if type(base) is float and base > 0 and type(power) is float:
        return _float_power(base, power)
    if isinstance(base, Complex) or isinstance(power, Complex):
        return _complex_power(base, power)
    if base == 0 and power < 0:
        raise _undefined_power(base, power)
    if isinstance(power, int):
        return _inexact_power(base, power) if isinstance(base, float) else _exact_power(base, power)
    if base < 0 and not (isinstance(power, float) and (power.is_integer() or not math.isfinite(power))):
        return _complex_power(base, power)
    if not isinstance(base, float):
        if base == 0 and power > 0:
            return 0
        if isinstance(power, Ratio) and (root := _exact_root(base, power.denominator)) is not None:
            return _exact_power(root, power.numerator)
    return _float_power(base, power)


def _undefined_power(zero: Number, power: Number) -> SchemeError:
    message = f"expt: division by zero: {brief(zero)} cannot be raised to the power {brief(power)}"
    return SchemeError(message, kind=ErrorKind.DIVISION_BY_ZERO, arguments=("expt", 1))


def _exact_power(base: int | Ratio, power: int) -> Real:
    top, bottom = base.numerator, base.denominator
    if (larger := max(abs(top), bottom)) > 1:
        check_room("expt", inexact(abs(power)) * math.log2(larger), MOST_BITS, "bits")
    return top**power if bottom == 1 and power >= 0 else exact(Fraction(base) ** power)


def _inexact_power(base: float, power: int) -> float:
    """A power by successive squaring, which rounds as MIT Scheme does. `math.pow` differs in the last digits."""
    result, square = 1.0, base
    for bit in reversed(f"{abs(power):b}"):
        if bit == "1":
            result *= square
        square *= square
    if power >= 0:
        return result
    return 1 / result if sys.float_info.min <= abs(result) < math.inf else _float_power(base, power)


def _float_power(base: Real, power: Real) -> float:
    """A power whose value is real: the base is not negative, or else the power is whole."""
    if base < 0:
        return _float_power(-base, power) * (-1 if power % 2 == 1 else 1)
    try:
        if isinstance(base, float) or not is_beyond_floats(base):
            return math.pow(base, inexact(power))
        if not -2 < power < 2:  # the result is even further beyond the floats than the base
            return math.pow(inexact(base), inexact(power))
        mantissa, exponent = _scaled(base, 1)
        whole, fraction = divmod(exponent * Fraction(power), 1)
        return math.ldexp(math.pow(mantissa, power) * math.pow(2, fraction), whole)
    except (OverflowError, ValueError):
        return math.inf


def _complex_power(base: Number, power: Number) -> Number:
    if is_zero(base) and not is_zero(power):
        if not parts(power)[0] > 0:
            raise _undefined_power(base, power)
        return 0 if is_exact(base) else 0.0
    if isinstance(power, int):
        return _whole_power(base, power)
    if is_zero(power):
        return to_inexact(1)
    if isinstance(power, Ratio) and power.denominator == 2 and is_exact(root := sqrt(base)):
        return _whole_power(root, power.numerator)
    return exp(tower.multiply(power, log(base)))


def _whole_power(base: Number, power: int) -> Number:
    """A power of a complex number, by successive squaring."""
    if is_exact(base) and base not in (Complex(0, 1), Complex(0, -1)):
        sizes = [abs(each) for part in parts(base) for each in part.as_integer_ratio()]
        check_room("expt", inexact(abs(power)) * math.log2(2 * max(sizes)), MOST_BITS, "bits")
    if power < 0:  # the reciprocal is taken first, because the positive power might overflow
        base = tower.divide(1, base)
    result: Number = 1
    for bit in f"{abs(power):b}":
        result = tower.multiply(result, result)
        if bit == "1":
            result = tower.multiply(result, base)
    return result
