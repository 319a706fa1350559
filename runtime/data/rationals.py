"""Exact rationals that become integers whenever they can, as Scheme's do."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias


def _simplifying(operator: Callable[..., Any]) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        result = operator(*operands)
        return exact(result) if type(result) is Fraction else result

    return method


class Ratio(Fraction):
    """A fraction whose denominator is not 1. Make one with `exact`."""

    __slots__ = ()

    __add__, __radd__ = _simplifying(Fraction.__add__), _simplifying(Fraction.__radd__)
    __sub__, __rsub__ = _simplifying(Fraction.__sub__), _simplifying(Fraction.__rsub__)
    __mul__, __rmul__ = _simplifying(Fraction.__mul__), _simplifying(Fraction.__rmul__)
    __truediv__, __rtruediv__ = _simplifying(Fraction.__truediv__), _simplifying(Fraction.__rtruediv__)
    __neg__, __abs__ = _simplifying(Fraction.__neg__), _simplifying(Fraction.__abs__)


Number: TypeAlias = int | float | Ratio


def exact(fraction: Fraction) -> int | Ratio:
    """A fraction as a Scheme number: an integer if it is whole, and otherwise a `Ratio`."""
    return fraction.numerator if fraction.denominator == 1 else Ratio(fraction)
