"""Rounding to an integer or to a simple fraction, and taking a fraction apart."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any

from runtime.data.complexes import Complex, Number
from runtime.data.rationals import Real, exact, is_finite_real
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import NUMBER, RATIONAL, REAL
from runtime.operations.primitives.arithmetic import inexact_like

GROUP = OperationGroup("Numbers")

PURE = Effect.PURE


def _declare_rounding(name: str, to_integer: Callable[[Any], int]) -> None:
    @GROUP.primitive(name, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def rounded(number: Number) -> Real:
        if isinstance(number, Complex):
            raise wrong_type(name, 1, REAL, number)
        if type(number) is not float:
            return to_integer(number)
        return math.copysign(to_integer(number), number) if math.isfinite(number) else number

    @GROUP.primitive(f"{name}->exact", RATIONAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def rounded_exactly(number: Real) -> int:
        return to_integer(number)


_declare_rounding("floor", math.floor)
_declare_rounding("ceiling", math.ceil)
_declare_rounding("truncate", math.trunc)
_declare_rounding("round", round)


@GROUP.primitive("numerator", RATIONAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def numerator(number: Real) -> Real:
    return inexact_like(Fraction(number).numerator, number)


@GROUP.primitive("denominator", RATIONAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def denominator(number: Real) -> Real:
    return inexact_like(Fraction(number).denominator, number)


@GROUP.primitive("rationalize", REAL, REAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def rationalize(number: Real, tolerance: Real) -> Real:
    """The simplest rational that differs from the number by no more than the tolerance."""
    if not is_finite_real(tolerance):
        return 0.0 if is_finite_real(number) and math.isinf(tolerance) else math.nan
    if not is_finite_real(number):
        return number
    middle, radius = abs(Fraction(number)), abs(Fraction(tolerance))
    simplest = _simplest_between(middle - radius, middle + radius) if middle > radius else Fraction(0)
    return inexact_like(exact(simplest if number > 0 else -simplest), number, tolerance)


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The simplest fraction between two positive bounds, from the terms that their continued fractions share."""
    terms = []
    while math.ceil(low) > high:
        whole = math.floor(low)
        terms.append(whole)
        low, high = 1 / (high - whole), 1 / (low - whole)
    return reduce(lambda rest, term: term + 1 / rest, reversed(terms), Fraction(math.ceil(low)))
