"""The four operations, comparison, exactness and rounding.

Python's operators are Scheme's but for three things: an exact zero annihilates an inexact factor, exact division stays
exact, and overflow or division by an inexact zero gives an infinity.
"""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from runtime.data import Value
from runtime.kinds import EXACT_INTEGER, INDEX, INTEGER, NUMBER, RATIONAL
from runtime.operations import Effect, primitive
from runtime.primitives.checks import division_by_zero
from runtime.rationals import Number, Ratio, exact

PURE = Effect.PURE


@primitive("inexact exact->inexact", NUMBER, effect=PURE)
def to_inexact(number: Number) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


@primitive("exact inexact->exact", RATIONAL, effect=PURE)
def to_exact(number: Number) -> int | Ratio:
    return exact(Fraction(number))


def inexact_like(result: Number, *arguments: Number) -> Number:
    """Inexactness is contagious."""
    return to_inexact(result) if float in map(type, arguments) else result


def _combine(operation: Callable[[Any, Any], Number], numbers: Sequence[Number]) -> Number:
    try:
        return reduce(operation, numbers)
    except OverflowError:
        return _combine(operation, [to_inexact(number) for number in numbers])


@primitive("+", NUMBER, effect=PURE, inline=["{0} + {1}", "{0} + {1} + {2}", "{0} + {1} + {2} + {3}"])
def add(*numbers: Number) -> Number:
    return _combine(operator.add, numbers) if numbers else 0


@primitive("-", NUMBER, effect=PURE, inline=["-{0}", "{0} - {1}", "{0} - {1} - {2}"])
def subtract(number: Number, *others: Number) -> Number:
    return _combine(operator.sub, (number, *others)) if others else -number


@primitive("*", NUMBER, effect=PURE, inline=["{0} * {1} or {f}({0}, {1})", "{0} * {1} * {2} or {f}({0}, {1}, {2})"])
def multiply(*numbers: Number) -> Number:
    product = _combine(operator.mul, numbers) if numbers else 1
    if not product and any(type(number) is int and number == 0 for number in numbers):
        return 0
    return product


@primitive("/", NUMBER, effect=PURE, inline="{0} / {1} if type({0}) is float else {f}({0}, {1})")
def divide(number: Number, *divisors: Number) -> Number:
    return reduce(_divide, divisors, number) if divisors else _divide(1, number)


def _divide(dividend: Any, divisor: Any) -> Number:
    if type(divisor) is int:
        if divisor == 0:
            raise division_by_zero("/", dividend)
        if type(dividend) is int:
            quotient, remainder = divmod(dividend, divisor)
            return Ratio(dividend, divisor) if remainder else quotient
    elif type(divisor) is float and type(dividend) is int and dividend == 0:
        return 0
    try:
        result: Number = dividend / divisor
    except (OverflowError, ZeroDivisionError):
        top, bottom = to_inexact(dividend), to_inexact(divisor)
        return top / bottom if bottom else top * math.copysign(math.inf, bottom)
    return result


@primitive("1+ inc", NUMBER, effect=PURE, inline="{0} + 1")
def increment(number: Number) -> Number:
    return number + 1


@primitive("-1+ dec", NUMBER, effect=PURE, inline="{0} - 1")
def decrement(number: Number) -> Number:
    return number - 1


@primitive("square", NUMBER, effect=PURE, inline="{0} * {0}")
def square(number: Number) -> Number:
    return number * number


@primitive("cube", NUMBER, effect=PURE, inline="{0} * {0} * {0}")
def cube(number: Number) -> Number:
    return number * number * number


@primitive("abs magnitude", NUMBER, effect=PURE, inline="abs({0})")
def absolute(number: Any) -> Number:
    magnitude: Number = abs(number)
    return magnitude


def _declare_comparison(name: str, holds: Callable[[Any, Any], bool], inline: str) -> None:
    @primitive(name, NUMBER, effect=PURE, inline=inline)
    def compare(*numbers: Number) -> bool:
        return all(map(holds, numbers, numbers[1:]))


_declare_comparison("=", operator.eq, "{0} <= {1} <= {0}")  # unlike ==, this objects to what is not a number
_declare_comparison("<", operator.lt, "{0} < {1}")
_declare_comparison(">", operator.gt, "{0} > {1}")
_declare_comparison("<=", operator.le, "{0} <= {1}")
_declare_comparison(">=", operator.ge, "{0} >= {1}")


def _declare_extreme(name: str, choose: Callable[..., Number], beats: str) -> None:
    inline = "({1} if {1} " + beats + " {0} else {0}) if type({0}) is type({1}) else {f}({0}, {1})"

    @primitive(name, NUMBER, effect=PURE, inline=inline)
    def extreme(number: Number, *others: Number) -> Number:
        return inexact_like(choose((number, *others)), number, *others)


_declare_extreme("max", max, ">")
_declare_extreme("min", min, "<")


@primitive("zero?", NUMBER, effect=PURE, inline="0 <= {0} <= 0")
def is_zero(number: Number) -> bool:
    return number == 0


@primitive("positive?", NUMBER, effect=PURE, inline="{0} > 0")
def is_positive(number: Number) -> bool:
    return number > 0


@primitive("negative?", NUMBER, effect=PURE, inline="{0} < 0")
def is_negative(number: Number) -> bool:
    return number < 0


@primitive(
    "number? complex? real?",
    effect=PURE,
    inline="type({0}) is int or (type({0}) is not Symbol and type({0}) is not Pair and {f}({0}))",
)
def is_number(value: Value) -> bool:
    return type(value) in (int, float, Ratio)


@primitive("rational?", effect=PURE)
def is_rational(value: Value) -> bool:
    return bool(RATIONAL.accepts(value))


@primitive("integer?", effect=PURE, inline="type({0}) is int or {f}({0})")
def is_integer(value: Value) -> bool:
    return bool(INTEGER.accepts(value))


@primitive("exact-rational?", effect=PURE)
def is_exact_rational(value: Value) -> bool:
    return type(value) in (int, Ratio)


@primitive("exact-integer?", effect=PURE, inline="type({0}) is int")
def is_exact_integer(value: Value) -> bool:
    return bool(EXACT_INTEGER.accepts(value))


@primitive("exact-nonnegative-integer?", effect=PURE)
def is_exact_nonnegative_integer(value: Value) -> bool:
    return bool(INDEX.accepts(value))


@primitive("exact-positive-integer?", effect=PURE)
def is_exact_positive_integer(value: Value) -> bool:
    return type(value) is int and value > 0


@primitive("exact?", NUMBER, effect=PURE)
def is_exact(number: Number) -> bool:
    return type(number) is not float


@primitive("inexact?", NUMBER, effect=PURE)
def is_inexact(number: Number) -> bool:
    return type(number) is float


@primitive("finite?", NUMBER, effect=PURE)
def is_finite(number: Number) -> bool:
    return type(number) is not float or math.isfinite(number)


@primitive("infinite?", NUMBER, effect=PURE)
def is_infinite(number: Number) -> bool:
    return type(number) is float and math.isinf(number)


@primitive("nan?", NUMBER, effect=PURE)
def is_nan(number: Number) -> bool:
    return number != number


def _declare_rounding(name: str, to_integer: Callable[[Any], int]) -> None:
    @primitive(name, NUMBER, effect=PURE)
    def rounded(number: Number) -> Number:
        if type(number) is not float:
            return to_integer(number)
        return math.copysign(to_integer(number), number) if math.isfinite(number) else number

    @primitive(f"{name}->exact", RATIONAL, effect=PURE)
    def rounded_exactly(number: Number) -> int:
        return to_integer(number)


_declare_rounding("floor", math.floor)
_declare_rounding("ceiling", math.ceil)
_declare_rounding("truncate", math.trunc)
_declare_rounding("round", round)


@primitive("numerator", RATIONAL, effect=PURE)
def numerator(number: Number) -> Number:
    return inexact_like(to_exact(number).numerator, number)


@primitive("denominator", RATIONAL, effect=PURE)
def denominator(number: Number) -> Number:
    return inexact_like(to_exact(number).denominator, number)


@primitive("rationalize", NUMBER, NUMBER, effect=PURE)
def rationalize(number: Number, tolerance: Number) -> Number:
    """The simplest rational that differs from the number by no more than the tolerance."""
    if not is_finite(tolerance):
        return 0.0 if is_finite(number) and is_infinite(tolerance) else math.nan
    if not is_finite(number):
        return number
    middle, radius = abs(Fraction(number)), abs(Fraction(tolerance))
    simplest = _simplest_between(middle - radius, middle + radius) if middle > radius else Fraction(0)
    return inexact_like(exact(simplest if number > 0 else -simplest), number, tolerance)


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """Follow the continued fractions of two positive bounds for as long as they agree."""
    terms = []
    while math.ceil(low) > high:
        whole = math.floor(low)
        terms.append(whole)
        low, high = 1 / (high - whole), 1 / (low - whole)
    return reduce(lambda rest, term: term + 1 / rest, reversed(terms), Fraction(math.ceil(low)))
