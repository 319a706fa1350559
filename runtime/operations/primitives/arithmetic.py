"""Addition, subtraction, multiplication and division, comparison, exactness and rounding.

Python's operators are Scheme's but for three things: an exact zero times an inexact number is an exact zero, exact
division stays exact, and overflow or division by an inexact zero gives an infinity.
"""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from runtime.data.rationals import Number, Ratio, exact
from runtime.data.values import Value
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import EXACT_INTEGER, INDEX, INTEGER, NUMBER, RATIONAL
from runtime.operations.primitives.checks import division_by_zero

GROUP = OperationGroup("Numbers")

PURE = Effect.PURE


@GROUP.primitive("inexact exact->inexact", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def to_inexact(number: Number) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


@GROUP.primitive("exact inexact->exact", RATIONAL, effect=PURE, inspects=Inspects.ATOMS)
def to_exact(number: Number) -> int | Ratio:
    return exact(Fraction(number))


def inexact_like(result: Number, *arguments: Number) -> Number:
    """The result, made inexact if any of the arguments is inexact."""
    return to_inexact(result) if float in map(type, arguments) else result


def _combine(operation: Callable[[Any, Any], Number], numbers: Sequence[Number]) -> Number:
    try:
        return reduce(operation, numbers)
    except OverflowError:
        return _combine(operation, [to_inexact(number) for number in numbers])


@GROUP.primitive(
    "+",
    NUMBER,
    effect=PURE,
    inline=["{0} + {1}", "{0} + {1} + {2}", "{0} + {1} + {2} + {3}"],
    returns=Returns.NUMBER,
    inspects=Inspects.ATOMS,
)
def add(*numbers: Number) -> Number:
    return _combine(operator.add, numbers) if numbers else 0


@GROUP.primitive(
    "-",
    NUMBER,
    effect=PURE,
    inline=["-{0}", "{0} - {1}", "{0} - {1} - {2}"],
    returns=Returns.NUMBER,
    inspects=Inspects.ATOMS,
)
def subtract(number: Number, *others: Number) -> Number:
    return _combine(operator.sub, (number, *others)) if others else -number


@GROUP.primitive(
    "*",
    NUMBER,
    effect=PURE,
    inline=["{0} * {1} or {f}({0}, {1})", "{0} * {1} * {2} or {f}({0}, {1}, {2})"],
    returns=Returns.NUMBER,
    inspects=Inspects.ATOMS,
)
def multiply(*numbers: Number) -> Number:
    product = _combine(operator.mul, numbers) if numbers else 1
    if not product and any(type(number) is int and number == 0 for number in numbers):
        return 0
    return product


@GROUP.primitive(
    "/",
    NUMBER,
    effect=PURE,
    inline="{0} / {1} if type({0}) is float else {f}({0}, {1})",
    returns=Returns.NUMBER,
    inspects=Inspects.ATOMS,
)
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


@GROUP.primitive("1+ inc", NUMBER, effect=PURE, inline="{0} + 1", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def increment(number: Number) -> Number:
    return number + 1


@GROUP.primitive("-1+ dec", NUMBER, effect=PURE, inline="{0} - 1", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def decrement(number: Number) -> Number:
    return number - 1


@GROUP.primitive("square", NUMBER, effect=PURE, inline="{0} * {0}", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def square(number: Number) -> Number:
    return number * number


@GROUP.primitive("cube", NUMBER, effect=PURE, inline="{0} * {0} * {0}", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def cube(number: Number) -> Number:
    return number * number * number


@GROUP.primitive(
    "abs magnitude", NUMBER, effect=PURE, inline="abs({0})", returns=Returns.NUMBER, inspects=Inspects.ATOMS
)
def absolute(number: Any) -> Number:
    magnitude: Number = abs(number)
    return magnitude


def _declare_comparison(name: str, holds: Callable[[Any, Any], bool], inline: str) -> None:
    @GROUP.primitive(name, NUMBER, effect=PURE, inline=inline, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
    def compare(*numbers: Number) -> bool:
        return all(map(holds, numbers, numbers[1:]))


_declare_comparison("=", operator.eq, "{0} <= {1} <= {0}")  # unlike ==, this raises for what is not a number
_declare_comparison("<", operator.lt, "{0} < {1}")
_declare_comparison(">", operator.gt, "{0} > {1}")
_declare_comparison("<=", operator.le, "{0} <= {1}")
_declare_comparison(">=", operator.ge, "{0} >= {1}")


def _declare_extreme(name: str, choose: Callable[..., Number], beats: str) -> None:
    inline = "({1} if {1} " + beats + " {0} else {0}) if type({0}) is type({1}) else {f}({0}, {1})"

    @GROUP.primitive(name, NUMBER, effect=PURE, inline=inline, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def extreme(number: Number, *others: Number) -> Number:
        return inexact_like(choose((number, *others)), number, *others)


_declare_extreme("max", max, ">")
_declare_extreme("min", min, "<")


@GROUP.primitive("zero?", NUMBER, effect=PURE, inline="0 <= {0} <= 0", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_zero(number: Number) -> bool:
    return number == 0


@GROUP.primitive("positive?", NUMBER, effect=PURE, inline="{0} > 0", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_positive(number: Number) -> bool:
    return number > 0


@GROUP.primitive("negative?", NUMBER, effect=PURE, inline="{0} < 0", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_negative(number: Number) -> bool:
    return number < 0


@GROUP.primitive(
    "number? complex? real?",
    effect=PURE,
    inline="type({0}) is int or (type({0}) is not Symbol and type({0}) is not Pair and {f}({0}))",
    returns=Returns.BOOLEAN,
    inspects=Inspects.ATOMS,
)
def is_number(value: Value) -> bool:
    return type(value) in (int, float, Ratio)


@GROUP.primitive("rational?", effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_rational(value: Value) -> bool:
    return bool(RATIONAL.accepts(value))


@GROUP.primitive(
    "integer?", effect=PURE, inline="type({0}) is int or {f}({0})", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS
)
def is_integer(value: Value) -> bool:
    return bool(INTEGER.accepts(value))


@GROUP.primitive("exact-rational?", effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_exact_rational(value: Value) -> bool:
    return type(value) in (int, Ratio)


@GROUP.primitive(
    "exact-integer?", effect=PURE, inline="type({0}) is int", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS
)
def is_exact_integer(value: Value) -> bool:
    return bool(EXACT_INTEGER.accepts(value))


@GROUP.primitive("exact-nonnegative-integer?", effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_exact_nonnegative_integer(value: Value) -> bool:
    return bool(INDEX.accepts(value))


@GROUP.primitive("exact-positive-integer?", effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_exact_positive_integer(value: Value) -> bool:
    return type(value) is int and value > 0


@GROUP.primitive("exact?", NUMBER, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_exact(number: Number) -> bool:
    return type(number) is not float


@GROUP.primitive("inexact?", NUMBER, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_inexact(number: Number) -> bool:
    return type(number) is float


@GROUP.primitive("finite?", NUMBER, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_finite(number: Number) -> bool:
    return type(number) is not float or math.isfinite(number)


@GROUP.primitive("infinite?", NUMBER, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_infinite(number: Number) -> bool:
    return type(number) is float and math.isinf(number)


@GROUP.primitive("nan?", NUMBER, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_nan(number: Number) -> bool:
    return number != number


def _declare_rounding(name: str, to_integer: Callable[[Any], int]) -> None:
    @GROUP.primitive(name, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def rounded(number: Number) -> Number:
        if type(number) is not float:
            return to_integer(number)
        return math.copysign(to_integer(number), number) if math.isfinite(number) else number

    @GROUP.primitive(f"{name}->exact", RATIONAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def rounded_exactly(number: Number) -> int:
        return to_integer(number)


_declare_rounding("floor", math.floor)
_declare_rounding("ceiling", math.ceil)
_declare_rounding("truncate", math.trunc)
_declare_rounding("round", round)


@GROUP.primitive("numerator", RATIONAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def numerator(number: Number) -> Number:
    return inexact_like(to_exact(number).numerator, number)


@GROUP.primitive("denominator", RATIONAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def denominator(number: Number) -> Number:
    return inexact_like(to_exact(number).denominator, number)


@GROUP.primitive("rationalize", NUMBER, NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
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
    """The simplest fraction between two positive bounds, from the terms that their continued fractions share."""
    terms = []
    while math.ceil(low) > high:
        whole = math.floor(low)
        terms.append(whole)
        low, high = 1 / (high - whole), 1 / (low - whole)
    return reduce(lambda rest, term: term + 1 / rest, reversed(terms), Fraction(math.ceil(low)))
