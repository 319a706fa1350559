"""Addition, subtraction, multiplication and division, comparison, and the tests of a number's kind.

Python's operators are Scheme's but for three things: an exact zero times an inexact number is an exact zero, exact
division stays exact, and overflow or division by an inexact zero gives an infinity. Where they raise an exception,
as they do for a complex number, `runtime/data/tower.py` does the work.
"""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

from runtime.data import tower
from runtime.data.complexes import Complex, Number, is_exact, parts, rectangular
from runtime.data.rationals import Operator, Ratio, Real, absolute, exact, inexact, is_exact_zero, is_finite_real
from runtime.data.values import Value
from runtime.machine.operations import ArgumentType, Effect, Inspects, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import EXACT_INTEGER, INDEX, INTEGER, NUMBER, RATIONAL, REAL
from runtime.operations.primitives.checks import check_type, division_by_zero

GROUP = OperationGroup("Numbers")

PURE = Effect.PURE


_FINITE = ArgumentType(
    "a finite number", lambda value: NUMBER.accepts(value) and all(map(is_finite_real, parts(value)))
)


@GROUP.primitive("inexact exact->inexact", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def to_inexact(number: Number) -> Number:
    try:
        return float(number)  # type: ignore[arg-type]
    except (OverflowError, TypeError):
        return Complex(*map(inexact, parts(number))) if isinstance(number, Complex) else inexact(number)


@GROUP.primitive("exact inexact->exact", _FINITE, effect=PURE, inspects=Inspects.ATOMS)
def to_exact(number: Number) -> Number:
    if isinstance(number, Complex):
        return rectangular(exact(Fraction(number.real)), exact(Fraction(number.imaginary)))
    return exact(Fraction(number))


def inexact_like(result: Real, *arguments: Real) -> Real:
    """The result, made inexact if any of the arguments is inexact."""
    return inexact(result) if float in map(type, arguments) else result


def check_reals(name: str, *numbers: Number) -> None:
    """Refuse a complex number among the arguments of a procedure that needs numbers to be in order.

    Such a procedure still declares them as `NUMBER`, so that the fast engine guards its inline form against booleans.
    """
    for position, number in enumerate(numbers, 1):
        check_type(name, position, REAL, number)


def _combine(in_python: Operator, in_general: Callable[[Number, Number], Number], numbers: Sequence[Number]) -> Number:
    try:
        return reduce(in_python, numbers)
    except (OverflowError, TypeError):
        return reduce(in_general, numbers)


@GROUP.primitive(
    "+",
    NUMBER,
    effect=PURE,
    inline=["{0} + {1}", "{0} + {1} + {2}", "{0} + {1} + {2} + {3}"],
    returns=Returns.NUMBER,
    inspects=Inspects.ATOMS,
)
def add(*numbers: Number) -> Number:
    return _combine(operator.add, tower.add, numbers) if numbers else 0


@GROUP.primitive(
    "-",
    NUMBER,
    effect=PURE,
    inline=["-{0}", "{0} - {1}", "{0} - {1} - {2}"],
    returns=Returns.NUMBER,
    inspects=Inspects.ATOMS,
)
def subtract(number: Number, *others: Number) -> Number:
    if others:
        return _combine(operator.sub, tower.subtract, (number, *others))
    return tower.negate(number) if isinstance(number, Complex) else -number


@GROUP.primitive(
    "*",
    NUMBER,
    effect=PURE,
    inline=["{0} * {1} or {f}({0}, {1})", "{0} * {1} * {2} or {f}({0}, {1}, {2})"],
    returns=Returns.NUMBER,
    inspects=Inspects.ATOMS,
)
def multiply(*numbers: Number) -> Number:
    product = _combine(operator.mul, tower.multiply, numbers) if numbers else 1
    if not product and any(map(is_exact_zero, numbers)):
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
    except (OverflowError, TypeError, ZeroDivisionError):
        if not (NUMBER.accepts(dividend) and NUMBER.accepts(divisor)):  # the inline form has not checked them
            raise
        return tower.divide(dividend, divisor)
    return result


@GROUP.primitive("1+ inc", NUMBER, effect=PURE, inline="{0} + 1", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def increment(number: Number) -> Number:
    return tower.add(number, 1) if isinstance(number, Complex) else number + 1


@GROUP.primitive("-1+ dec", NUMBER, effect=PURE, inline="{0} - 1", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def decrement(number: Number) -> Number:
    return tower.add(number, -1) if isinstance(number, Complex) else number - 1


@GROUP.primitive("square", NUMBER, effect=PURE, inline="{0} * {0}", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def square(number: Number) -> Number:
    return tower.multiply(number, number) if isinstance(number, Complex) else number * number


@GROUP.primitive("cube", NUMBER, effect=PURE, inline="{0} * {0} * {0}", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def cube(number: Number) -> Number:
    return multiply(number, number, number) if isinstance(number, Complex) else number * number * number


@GROUP.primitive("abs", NUMBER, effect=PURE, inline="abs({0})", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def absolute_value(number: Number) -> Real:
    if isinstance(number, Complex):
        raise wrong_type("abs", 1, REAL, number)
    return absolute(number)


@GROUP.primitive(
    "=",
    NUMBER,
    effect=PURE,
    inline="{0} <= {1} <= {0}",  # unlike ==, this raises for what is not a real number
    returns=Returns.BOOLEAN,
    inspects=Inspects.ATOMS,
)
def are_equal(*numbers: Number) -> bool:
    if len(numbers) == 2 and type(numbers[0]) is not Complex is not type(numbers[1]):
        return numbers[0] == numbers[1]
    return all(a == c and b == d for (a, b), (c, d) in pairwise(map(parts, numbers)))


def _declare_comparison(name: str, holds: Callable[[Any, Any], bool]) -> None:
    inline = "{0} " + name + " {1}"

    @GROUP.primitive(name, NUMBER, effect=PURE, inline=inline, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
    def compare(*numbers: Number) -> bool:
        if len(numbers) == 2 and type(numbers[0]) is not Complex is not type(numbers[1]):
            return holds(*numbers)
        check_reals(name, *numbers)
        return all(map(holds, numbers, numbers[1:]))


_declare_comparison("<", operator.lt)
_declare_comparison(">", operator.gt)
_declare_comparison("<=", operator.le)
_declare_comparison(">=", operator.ge)


def _declare_extreme(name: str, choose: Callable[..., Real], beats: str) -> None:
    inline = "({1} if {1} " + beats + " {0} else {0}) if type({0}) is type({1}) else {f}({0}, {1})"

    @GROUP.primitive(name, NUMBER, effect=PURE, inline=inline, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
    def extreme(number: Any, *others: Any) -> Real:
        numbers = (number, *others)
        kinds = set(map(type, numbers))
        if Complex in kinds:
            check_reals(name, *numbers)
        return inexact(choose(numbers)) if float in kinds else choose(numbers)


_declare_extreme("max", max, ">")
_declare_extreme("min", min, "<")


@GROUP.primitive("zero?", NUMBER, effect=PURE, inline="0 <= {0} <= 0", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_zero(number: Number) -> bool:
    return not any(parts(number)) if isinstance(number, Complex) else number == 0


@GROUP.primitive("positive?", NUMBER, effect=PURE, inline="{0} > 0", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_positive(number: Number) -> bool:
    if isinstance(number, Complex):
        raise wrong_type("positive?", 1, REAL, number)
    return number > 0


@GROUP.primitive("negative?", NUMBER, effect=PURE, inline="{0} < 0", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_negative(number: Number) -> bool:
    if isinstance(number, Complex):
        raise wrong_type("negative?", 1, REAL, number)
    return number < 0


@GROUP.primitive(
    "number? complex?",
    effect=PURE,
    inline="type({0}) is int or (type({0}) is not Symbol and type({0}) is not Pair and {f}({0}))",
    returns=Returns.BOOLEAN,
    inspects=Inspects.ATOMS,
)
def is_number(value: Value) -> bool:
    return type(value) in (int, float, Ratio, Complex)


@GROUP.primitive(
    "real?", effect=PURE, inline="type({0}) is int or {f}({0})", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS
)
def is_real(value: Value) -> bool:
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
def is_exact_number(number: Number) -> bool:
    return is_exact(number) if isinstance(number, Complex) else type(number) is not float


@GROUP.primitive("inexact?", NUMBER, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_inexact(number: Number) -> bool:
    return not is_exact(number) if isinstance(number, Complex) else type(number) is float


@GROUP.primitive("finite?", NUMBER, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_finite(number: Number) -> bool:
    return all(map(is_finite_real, parts(number))) if isinstance(number, Complex) else is_finite_real(number)


@GROUP.primitive("infinite?", NUMBER, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_infinite(number: Number) -> bool:
    return any(abs(part) == math.inf for part in parts(number))


@GROUP.primitive("nan?", NUMBER, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_nan(number: Number) -> bool:
    return any(part != part for part in parts(number))
