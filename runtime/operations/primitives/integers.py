"""Integer division, divisors and bits.

The most used ones declare their arguments as `NUMBER`, so that the fast engine guards against booleans. Their inline
forms then use a bitwise operator, which raises in Python for any number but an exact integer.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce

from runtime.data.rationals import Real
from runtime.data.values import Values
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import EXACT_INTEGER, INDEX, INTEGER, NUMBER
from runtime.operations.primitives.arithmetic import inexact_like
from runtime.operations.primitives.checks import MOST_BITS, check_room, check_type, division_by_zero

GROUP = OperationGroup("Numbers")

PURE = Effect.PURE
Division = Callable[[int, int], tuple[int, int]]

_QUOTIENT = "{0} // {1} if {0} | {1} >= 0 else {f}({0}, {1})"
_REMAINDER = "{0} % {1} if {0} | {1} >= 0 else {f}({0}, {1})"


def _truncating(dividend: int, divisor: int) -> tuple[int, int]:
    quotient, remainder = divmod(dividend, divisor)
    return (quotient + 1, remainder - divisor) if quotient < 0 and remainder else (quotient, remainder)


def _divide(name: str, division: Division, dividend: Real, divisor: Real) -> tuple[Real, Real]:
    if type(dividend) is int and type(divisor) is int and divisor:
        return division(dividend, divisor)
    check_type(name, 1, INTEGER, dividend)
    check_type(name, 2, INTEGER, divisor)
    if not divisor:
        raise division_by_zero(name, dividend)
    quotient, remainder = division(int(dividend), int(divisor))
    return inexact_like(quotient, dividend, divisor), inexact_like(remainder, dividend, divisor)


def _declare_part(name: str, division: Division, part: int) -> None:
    @GROUP.primitive(
        name,
        NUMBER,
        NUMBER,
        effect=PURE,
        inline=(_QUOTIENT, _REMAINDER)[part],
        returns=Returns.NUMBER,
        inspects=Inspects.ATOMS,
    )
    def divide(dividend: Real, divisor: Real) -> Real:
        return _divide(name, division, dividend, divisor)[part]


for _name in ("quotient", "truncate-quotient"):
    _declare_part(_name, _truncating, 0)
for _name in ("remainder", "truncate-remainder"):
    _declare_part(_name, _truncating, 1)
_declare_part("floor-quotient", divmod, 0)
for _name in ("modulo", "floor-remainder"):
    _declare_part(_name, divmod, 1)


@GROUP.operation("rem", NUMBER, NUMBER, effect=PURE, inline=_REMAINDER, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def rem(dividend: Real, divisor: Real) -> Real:
    """The book's name for `remainder` in a machine."""
    return _divide("rem", _truncating, dividend, divisor)[1]


@GROUP.primitive("floor/", INTEGER, INTEGER, effect=Effect.READS, inspects=Inspects.ATOMS)
def floor_divide(dividend: Real, divisor: Real) -> Values:
    return Values(_divide("floor/", divmod, dividend, divisor))


@GROUP.primitive("truncate/", INTEGER, INTEGER, effect=Effect.READS, inspects=Inspects.ATOMS)
def truncate_divide(dividend: Real, divisor: Real) -> Values:
    return Values(_divide("truncate/", _truncating, dividend, divisor))


@GROUP.primitive("even?", NUMBER, effect=PURE, inline="{0} & 1 == 0", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_even(integer: Real) -> bool:
    check_type("even?", 1, INTEGER, integer)
    return integer % 2 == 0


@GROUP.primitive("odd?", NUMBER, effect=PURE, inline="{0} & 1 == 1", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def is_odd(integer: Real) -> bool:
    check_type("odd?", 1, INTEGER, integer)
    return integer % 2 == 1


@GROUP.primitive("gcd", INTEGER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def gcd(*integers: Real) -> Real:
    return inexact_like(math.gcd(*map(int, integers)), *integers)


@GROUP.primitive("lcm", INTEGER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def lcm(*integers: Real) -> Real:
    return inexact_like(math.lcm(*map(int, integers)), *integers)


@GROUP.primitive("exact-integer-sqrt", INDEX, effect=Effect.READS, inspects=Inspects.ATOMS)
def exact_integer_sqrt(integer: int) -> Values:
    root = math.isqrt(integer)
    return Values((root, integer - root * root))


@GROUP.primitive("bitwise-and bit-and", EXACT_INTEGER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def bitwise_and(*integers: int) -> int:
    return reduce(operator.and_, integers, -1)


@GROUP.primitive(
    "bitwise-ior bitwise-or bit-or", EXACT_INTEGER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS
)
def bitwise_or(*integers: int) -> int:
    return reduce(operator.or_, integers, 0)


@GROUP.primitive("bitwise-xor bit-xor", EXACT_INTEGER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def bitwise_xor(*integers: int) -> int:
    return reduce(operator.xor, integers, 0)


@GROUP.primitive("bitwise-not", EXACT_INTEGER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def bitwise_not(integer: int) -> int:
    return ~integer


@GROUP.primitive("bit-count", INDEX, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def bit_count(integer: int) -> int:
    return integer.bit_count()


@GROUP.primitive(
    "arithmetic-shift", EXACT_INTEGER, EXACT_INTEGER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS
)
def arithmetic_shift(integer: int, places: int) -> int:
    """Shift left, or right if `places` is negative."""
    if places <= 0 or integer == 0:
        return integer >> abs(places)
    check_room("arithmetic-shift", integer.bit_length() + places, MOST_BITS, "bits")
    return integer << places
