"""Real numbers: exact rationals that become integers whenever they can, and how exact and inexact numbers meet."""

import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

Operator: TypeAlias = Callable[[Any, Any], Any]

_SMALLEST_NORMAL = sys.float_info.min


def _methods(operation: Operator, forward: Operator, reflected: Operator) -> tuple[Operator, Operator]:
    """Python's two methods for an operator of `Ratio`, made from those of `Fraction`."""

    def on_the_left(ratio: "Ratio", other: Any) -> Any:
        if type(other) is float:
            near = _as_float(ratio)
            return operation(near, other) if near else rounded_once(operation, ratio, other)
        return _simplified(forward(ratio, other))

    def on_the_right(ratio: "Ratio", other: Any) -> Any:
        if type(other) is float:
            near = _as_float(ratio)
            return operation(other, near) if near else rounded_once(operation, other, ratio)
        return _simplified(reflected(ratio, other))

    return on_the_left, on_the_right


def _simplified(result: Any) -> Any:
    return exact(result) if type(result) is Fraction else result


class Ratio(Fraction):
    """A fraction whose denominator is not 1. Make one with `exact`."""

    __slots__ = ()

    __add__, __radd__ = _methods(operator.add, Fraction.__add__, Fraction.__radd__)
    __sub__, __rsub__ = _methods(operator.sub, Fraction.__sub__, Fraction.__rsub__)
    __mul__, __rmul__ = _methods(operator.mul, Fraction.__mul__, Fraction.__rmul__)
    __truediv__, __rtruediv__ = _methods(operator.truediv, Fraction.__truediv__, Fraction.__rtruediv__)

    def __neg__(self) -> "Ratio":
        return Ratio(super().__neg__())

    def __abs__(self) -> "Ratio":
        return Ratio(super().__abs__())

    def __reduce__(self) -> tuple[Any, ...]:
        """How to pickle it. `Fraction` would reduce it to lowest terms again, which is slow if they are huge."""
        return object.__new__, (Ratio,), (None, {"_numerator": self.numerator, "_denominator": self.denominator})


Real: TypeAlias = int | float | Ratio


def exact(fraction: Fraction) -> int | Ratio:
    """A fraction as a Scheme number: an integer if it is whole, and otherwise a `Ratio`."""
    return fraction.numerator if fraction.denominator == 1 else Ratio(fraction)


def inexact(number: Real | Fraction) -> float:
    """The nearest float, which may be an infinity."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def absolute(number: Real) -> Real:
    """Python's `abs`, with the type that mypy cannot work out."""
    return abs(number)  # type: ignore[return-value]


def is_finite_real(number: Real) -> bool:
    return type(number) is not float or math.isfinite(number)


def is_exact_zero(number: object) -> bool:
    return type(number) is int and number == 0


def is_beyond_floats(number: Real) -> bool:
    """Whether a number is exact, and so large or so small that a float would lose more than its last digits."""
    return not isinstance(number, float) and _as_float(number) is None and number != 0


def _as_float(number: int | Ratio) -> float | None:
    """The nearest float, or None if that would be infinite, zero or subnormal."""
    try:
        near = number.numerator / number.denominator
    except OverflowError:
        return None
    return near if abs(near) >= _SMALLEST_NORMAL else None


def rounded_once(operation: Operator, one: Real, other: Real) -> float:
    """The sum, difference, product or quotient of a float and an exact number that is beyond the floats.

    Converting the exact number first would make it infinite or zero, although the result may be in range. So the work
    is done exactly, and only the result is rounded.
    """
    the_float = one if isinstance(one, float) else other
    if is_finite_real(the_float) and (the_float or operation in (operator.add, operator.sub)):
        return inexact(operation(Fraction(one), Fraction(other)))
    # Beside an infinity, or when multiplied or divided by zero, only the sign of the exact number matters.
    result: float = operation(*[each if each is the_float else 1.0 if each > 0 else -1.0 for each in (one, other)])
    return result
