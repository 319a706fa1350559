"""Exponentials, logarithms and trigonometry. As in MIT Scheme, an exact argument gives an exact result if it can.

Python's `cmath` does the work for complex numbers. It is imported only when there is one.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from runtime.data.complexes import Complex, Number, from_python_complex, is_exact, parts, rectangular, to_python_complex
from runtime.data.rationals import Real, absolute, exact, inexact, is_beyond_floats, is_exact_zero, is_finite_real
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import NUMBER, REAL
from runtime.operations.primitives.arithmetic import divide, is_finite

GROUP = OperationGroup("Numbers")

PURE = Effect.PURE
_LARGE_EXPONENT = 700.0  # e to this power is still a float


def _real_log(number: Real) -> float:
    """The logarithm of a number that is not negative."""
    if not isinstance(number, float) and is_beyond_floats(number):
        return math.log(number.numerator) - math.log(number.denominator)
    return math.log(number) if number else -math.inf


def _complex_log(number: Number) -> Number:
    import cmath

    x, y = parts(number)
    if is_exact_zero(x) or is_exact_zero(y):
        real = parts(log(absolute(y if is_exact_zero(x) else x)))[0]
    elif is_exact(number) or (is_finite(number) and any(map(is_beyond_floats, (x, y)))):
        real = parts(divide(log(exact(Fraction(x) ** 2 + Fraction(y) ** 2)), 2))[0]
    else:
        real = cmath.log(to_python_complex(number)).real if x or y else -math.inf
    return rectangular(real, angle_of(x, y))


@GROUP.primitive("log", NUMBER, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def log(number: Number, base: Number | None = None) -> Number:
    if type(number) is int and number == 1:
        return 0
    logarithm = _complex_log(number) if isinstance(number, Complex) or number < 0 else _real_log(number)
    return logarithm if base is None else divide(logarithm, log(base) or 0.0)


def _declare_logarithm(name: str, function: Callable[[float], float], base: int) -> None:
    @GROUP.primitive(name, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def logarithm(number: Number) -> Number:
        if isinstance(number, Complex) or number <= 0 or is_beyond_floats(number):
            return log(number, base)
        return function(inexact(number))


_declare_logarithm("log2", math.log2, 2)
_declare_logarithm("log10", math.log10, 10)


def _complex_function(name: str, number: Number) -> Number:
    """The value of one of `cmath`'s functions. A zero part of it is exact if the argument is exactly on an axis."""
    import cmath

    x, y = parts(number)
    z = to_python_complex(number)
    # On a branch cut, cmath chooses a side by the sign of the zero part. These signs give the sides that R7RS defines.
    if is_exact_zero(y):
        z = complex(z.real, math.copysign(0, -z.real))
    elif is_exact_zero(x) and name == "atan":
        z = complex(math.copysign(0, z.imag), z.imag)
    try:
        result: Number = from_python_complex(getattr(cmath, name)(z))
    except OverflowError:
        result = _overflowing(getattr(cmath, name), z, grows_with_real_part=name == "exp")
    except ValueError:  # a pole of atan, or an infinite angle
        result = Complex(z.real, z.imag * math.inf) if name == "atan" else Complex(math.nan, math.nan)
    if is_exact_zero(x) or is_exact_zero(y):
        return rectangular(*[part or 0 for part in parts(result)])
    return result


def _overflowing(function: Callable[[complex], complex], z: complex, grows_with_real_part: bool) -> Number:
    """exp, sin or cos where `cmath` refuses because a part is infinite. That far out, each grows as exp does."""
    if grows_with_real_part:
        nearer, excess = complex(_LARGE_EXPONENT, z.imag), z.real - _LARGE_EXPONENT
    else:
        nearer, excess = complex(z.real, math.copysign(_LARGE_EXPONENT, z.imag)), abs(z.imag) - _LARGE_EXPONENT
    value, growth = function(nearer), math.exp(excess) if excess < _LARGE_EXPONENT else math.inf
    return Complex(value.real and value.real * growth, value.imag and value.imag * growth)


def _declare_function(name: str, exactly: tuple[int, int]) -> Callable[[Number], Number]:
    """Declare a function of Python's `math`. `exactly` is its one argument with an exact result, and that result."""
    function: Callable[[float], float] = getattr(math, name)

    @GROUP.primitive(name, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def transcendental(number: Number) -> Number:
        if type(number) is int and number == exactly[0]:
            return exactly[1]
        if isinstance(number, Complex):
            return _complex_function(name, number)
        try:
            return function(inexact(number))
        except OverflowError:
            return math.inf
        except ValueError:
            return _complex_function(name, number) if name in ("asin", "acos") else math.nan

    return transcendental


exp = _declare_function("exp", (0, 1))
_declare_function("sin", (0, 0))
_declare_function("cos", (0, 1))
_declare_function("tan", (0, 0))
_declare_function("asin", (0, 0))
_declare_function("acos", (1, 0))


@GROUP.primitive("atan", NUMBER, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def atan(y: Number, x: Number | None = None) -> Number:
    if type(y) is float and type(x) is float:
        return math.atan2(y, x)
    if x is None:
        return (
            _complex_function("atan", y) if isinstance(y, Complex) else 0 if is_exact_zero(y) else math.atan(inexact(y))
        )
    if isinstance(y, Complex) or isinstance(x, Complex):
        raise wrong_type("atan", *((1, REAL, y) if isinstance(y, Complex) else (2, REAL, x)))
    return angle_of(x, y)


def angle_of(x: Real, y: Real) -> Real:
    """The angle from the positive x axis to the point (x, y)."""
    if is_exact_zero(y) and type(x) is not float and x >= 0:
        return 0
    if is_beyond_floats(x) or is_beyond_floats(y):  # bring the point nearer, or push it further, in its own direction
        scale = max(abs(Fraction(each)) for each in (x, y) if is_finite_real(each))
        x, y = (float(Fraction(each) / scale) if each and is_finite_real(each) else each for each in (x, y))
    return math.atan2(y, x)
