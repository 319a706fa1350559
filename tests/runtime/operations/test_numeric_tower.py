"""Complex numbers, and exact numbers beyond the floats, held to Python's arithmetic."""

import cmath
import math
import operator
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from runtime.data.complexes import Complex, parts, rectangular, to_python_complex
from runtime.data.rationals import exact, inexact
from runtime.table import PRIMITIVES

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
RATIONALS = st.fractions().map(exact)
EXACT = st.builds(rectangular, RATIONALS, RATIONALS)
MODEST = st.floats(0.01, 50) | st.floats(-50, -0.01)
INEXACT = st.builds(Complex, MODEST, MODEST)
FLOATS = st.floats(allow_nan=False, allow_infinity=False).filter(bool)
POWERS_BEYOND_FLOATS = st.integers(310, 600) | st.integers(-600, -318)
BEYOND_FLOATS = st.builds(lambda n, power: exact(n * Fraction(10) ** power), st.integers(1, 999), POWERS_BEYOND_FLOATS)


def call(name, *arguments):
    return PRIMITIVES[name].apply(None, arguments)


def close_to(expected):
    return pytest.approx(expected, rel=1e-12, abs=1e-323)


@given(EXACT, EXACT.filter(lambda number: number != 0))
def test_exact_complex_arithmetic_loses_nothing(one, other):
    assert call("-", call("+", one, other), other) == one
    assert call("/", call("*", one, other), other) == one
    assert call("sqrt", call("square", one)) in (one, call("-", one))
    assert call("*", call("expt", other, 5), call("expt", other, -3)) == call("square", other)


@given(INEXACT, INEXACT | MODEST)
def test_inexact_complex_arithmetic_is_pythons(one, other):
    for name, operation in {**OPERATORS, "expt": operator.pow}.items():
        expected = operation(to_python_complex(one), to_python_complex(other))
        assert to_python_complex(call(name, one, other)) == close_to(expected), name


@given(INEXACT)
def test_complex_functions_are_pythons(number):
    z = to_python_complex(number)
    for name in ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan"):
        assert to_python_complex(call(name, number)) == close_to(getattr(cmath, name)(z)), name
    assert (call("magnitude", number), call("angle", number)) == close_to(cmath.polar(z))
    assert to_python_complex(call("make-polar", *cmath.polar(z))) == close_to(z)


@given(BEYOND_FLOATS, FLOATS)
def test_an_exact_number_beyond_the_floats_meets_a_float_with_one_rounding(big, number):
    for name, operation in OPERATORS.items():
        assert call(name, big, number) == inexact(operation(Fraction(big), Fraction(number))), name
        assert call(name, number, big) == inexact(operation(Fraction(number), Fraction(big))), name


@given(BEYOND_FLOATS)
def test_an_exact_number_beyond_the_floats_is_neither_zero_nor_infinite(big):
    assert [call("-", big, math.inf), call("*", big, math.inf), call("/", big, -0.0)] == [
        -math.inf,
        math.inf,
        -math.inf,
    ]
    assert [call("*", big, 0.0), call("/", big, math.inf), call("/", 0.0, big)] == [0, 0, 0]
    assert call("atan", 2 * big, big) == call("angle", Complex(big, 2 * big)) == math.atan(2)


@given(BEYOND_FLOATS, st.floats(-0.5, 0.5))
def test_roots_and_logarithms_of_exact_numbers_beyond_the_floats(big, power):
    decimal = Decimal(big.numerator) / big.denominator
    assert inexact(call("sqrt", big)) == close_to(float(decimal.sqrt()))
    assert inexact(call("cbrt", big)) == close_to(float(decimal ** (Decimal(1) / 3)))
    assert call("expt", big, power) == close_to(float(decimal ** Decimal(power)))
    assert call("log", big) == close_to(float(decimal.ln()))
    assert to_python_complex(call("sqrt", Complex(big, big))) == close_to(float(decimal.sqrt()) * cmath.sqrt(1 + 1j))


@given(FLOATS, FLOATS)
def test_complex_division_does_not_overflow_on_the_way(real, imaginary):
    assert parts(call("/", Complex(real, imaginary), Complex(real, imaginary))) == pytest.approx((1, 0))


def test_powers_and_products_do_not_overflow_on_the_way():
    assert [call("expt", 2.0, -1074), call("expt", -10.0, -311)] == [5e-324, -1e-311]
    assert parts(call("square", Complex(1.5e154, 1e154))) == (close_to(1.25e308), math.inf)
    assert parts(call("exp", Complex(710.0, 1e-10))) == (math.inf, close_to(float(Decimal(710).exp() / 10**10)))
