"""Making complex numbers and taking them apart, in rectangular and in polar form."""

import math
from fractions import Fraction

from runtime.data.complexes import Complex, Number, is_exact, parts, polar, rectangular
from runtime.data.rationals import Real, absolute, exact, inexact
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import NUMBER, REAL
from runtime.operations.primitives.powers import real_sqrt
from runtime.operations.primitives.transcendental import angle_of

GROUP = OperationGroup("Numbers")

PURE = Effect.PURE

GROUP.primitive("make-rectangular", REAL, REAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)(
    rectangular
)
GROUP.primitive("make-polar", REAL, REAL, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)(polar)


@GROUP.primitive("real-part", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def real_part(number: Number) -> Real:
    return parts(number)[0]


@GROUP.primitive("imag-part", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def imag_part(number: Number) -> Real:
    return parts(number)[1]


@GROUP.primitive("magnitude", NUMBER, effect=PURE, inline="abs({0})", returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def magnitude(number: Number) -> Real:
    if not isinstance(number, Complex):
        return absolute(number)
    x, y = parts(number)
    if is_exact(number):
        return real_sqrt(exact(Fraction(x) ** 2 + Fraction(y) ** 2))
    return math.hypot(inexact(x), inexact(y))


@GROUP.primitive("angle", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def angle(number: Number) -> Real:
    if isinstance(number, Complex):
        return angle_of(number.real, number.imaginary)
    return math.pi if number < 0 else 0


@GROUP.primitive("conjugate", NUMBER, effect=PURE, returns=Returns.NUMBER, inspects=Inspects.ATOMS)
def conjugate(number: Number) -> Number:
    x, y = parts(number)
    return rectangular(x, -y)
