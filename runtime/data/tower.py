"""The four operations of arithmetic, on two numbers from anywhere in the numeric tower.

The primitives try Python's own operators first. They come here for what those cannot do: complex numbers, integers that
are too large for a float, and division by an inexact zero.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from runtime.data.complexes import Complex, Number, parts, rectangular
from runtime.data.rationals import (
    Operator,
    Ratio,
    Real,
    absolute,
    exact,
    inexact,
    is_exact_zero,
    is_finite_real,
    rounded_once,
)

_Formula: TypeAlias = Callable[[Real, Real, Real, Real], tuple[Real, Real]]
"""The parts of a result, from the parts of a + bi and c + di."""

_SAFE_MAGNITUDES = 2.0**-250, 2.0**250  # no product or quotient of four such numbers leaves the range of floats


def _on_reals(operation: Operator, one: Real, other: Real) -> Real:
    try:
        result: Real = operation(one, other)
    except OverflowError:
        return rounded_once(operation, one, other)
    return result


def _add(one: Real, other: Real) -> Real:
    if is_exact_zero(one) or is_exact_zero(other):  # Python would turn 0 into 0., and so lose the sign of -0.
        return other if is_exact_zero(one) else one
    return _on_reals(operator.add, one, other)


def _multiply(one: Real, other: Real) -> Real:
    return 0 if is_exact_zero(one) or is_exact_zero(other) else _on_reals(operator.mul, one, other)


def _divide(dividend: Any, divisor: Any) -> Real:
    if is_exact_zero(dividend):
        return 0
    if type(dividend) is type(divisor) is int:
        return exact(Ratio(dividend, divisor))
    if divisor == 0:
        return _multiply(dividend, math.copysign(math.inf, divisor))
    return _on_reals(operator.truediv, dividend, divisor)


def negate(number: Number) -> Number:
    return Complex(-number.real, -number.imaginary) if isinstance(number, Complex) else -number


def add(one: Number, other: Number) -> Number:
    return rectangular(*map(_add, parts(one), parts(other)))


def subtract(one: Number, other: Number) -> Number:
    return add(one, negate(other))


def multiply(one: Number, other: Number) -> Number:
    if isinstance(one, Complex) and isinstance(other, Complex):
        return _within_range(_product, one, other)
    return rectangular(*_product(*parts(one), *parts(other)))


def divide(dividend: Number, divisor: Number) -> Number:
    """The divisor must not be an exact zero."""
    if isinstance(divisor, Complex):
        return _within_range(_quotient, dividend, divisor)
    return rectangular(*[_divide(part, divisor) for part in parts(dividend)])


def _product(a: Real, b: Real, c: Real, d: Real) -> tuple[Real, Real]:
    return _add(_multiply(a, c), -_multiply(b, d)), _add(_multiply(a, d), _multiply(b, c))


def _quotient(a: Real, b: Real, c: Real, d: Real) -> tuple[Real, Real]:
    """Smith's method, which divides through by the larger part of the divisor."""
    if absolute(c) < absolute(d) or is_exact_zero(c):
        a, b, c, d = b, -a, d, -c
    slope = _divide(d, c)
    scale = _add(c, _multiply(d, slope))
    return _divide(_add(a, _multiply(b, slope)), scale), _divide(_add(b, -_multiply(a, slope)), scale)


def _within_range(formula: _Formula, one: Number, other: Number) -> Number:
    """Apply a formula. If a step of it might overflow or underflow, work exactly and round only the result."""
    operands = (*parts(one), *parts(other))
    results = formula(*operands)
    smallest, largest = _SAFE_MAGNITUDES
    is_safe = all(part == 0 or smallest < absolute(part) < largest for part in operands)
    if is_safe or not all(map(is_finite_real, operands)) or not any(operands[2:]):
        return rectangular(*results)
    true_results = formula(*[exact(Fraction(part)) for part in operands])
    return rectangular(
        *[inexact(true) if type(rough) is float else true for rough, true in zip(results, true_results, strict=True)]
    )
