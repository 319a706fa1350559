"""Complex numbers. As in MIT Scheme, each of the two parts is exact or inexact by itself."""

import math
import operator
from typing import TypeAlias

from runtime.data.rationals import Real, inexact, is_beyond_floats, is_exact_zero, rounded_once


class Complex:
    """A number whose imaginary part is not an exact zero. Make one with `rectangular`.

    It has none of Python's arithmetic operators. So real arithmetic never tests for one: Python raises `TypeError`, and
    only then does `tower.py` take over. Python's `==` on two of them is `eqv?`.
    """

    __slots__ = ("imaginary", "real")

    def __init__(self, real: Real, imaginary: Real) -> None:
        self.real = real
        self.imaginary = imaginary

    def _key(self) -> tuple[object, ...]:
        return tuple(repr(part) if type(part) is float else part for part in (self.real, self.imaginary))

    def __eq__(self, other: object) -> bool:
        return type(other) is Complex and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


Number: TypeAlias = Real | Complex


def rectangular(real: Real, imaginary: Real) -> Number:
    return real if is_exact_zero(imaginary) else Complex(real, imaginary)


def polar(magnitude: Real, angle: Real) -> Number:
    if is_exact_zero(magnitude) or is_exact_zero(angle):
        return magnitude
    if not math.isfinite(angle := inexact(angle)):
        return Complex(math.nan, math.nan)
    x, y = math.cos(angle), math.sin(angle)
    if is_beyond_floats(magnitude):
        return Complex(rounded_once(operator.mul, magnitude, x), rounded_once(operator.mul, magnitude, y))
    return Complex(magnitude * x, magnitude * y)


def parts(number: Number) -> tuple[Real, Real]:
    """The real part and the imaginary part of any number."""
    return (number.real, number.imaginary) if isinstance(number, Complex) else (number, 0)


def is_exact(number: Number) -> bool:
    return float not in map(type, parts(number))


def to_python_complex(number: Number) -> complex:
    return complex(*map(inexact, parts(number)))


def from_python_complex(number: complex) -> Complex:
    return Complex(float(number.real), float(number.imag))
