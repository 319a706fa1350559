"""Finding formulas for sequences of numbers, and the limits of their ratios."""

from fractions import Fraction
from math import factorial, inf, isqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from toolchain.measuring.growth.fitting import fit
from toolchain.measuring.growth.formulas import limit_of_ratio


def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def formula_for(function, low=1, high=12):
    return fit(low, [function(n) for n in range(low, high + 1)])


KNOWN = {
    "0": lambda n: 0,
    "10": lambda n: 10,
    "n": lambda n: n,
    "32*n - 16": lambda n: 32 * n - 16,
    "-n + 40": lambda n: 40 - n,
    "1/2*n^2 + 1/2*n": lambda n: n * (n + 1) // 2,
    "n^5 - 1": lambda n: n**5 - 1,
    "56*Fib(n+1) - 40": lambda n: 56 * fib(n + 1) - 40,
    "3*Fib(n) + 2*n": lambda n: 3 * fib(n) + 2 * n,
    "Fib(n-1)": lambda n: fib(n - 1),
    "7*Fib(n+1) + 3*Fib(n) + 1": lambda n: 7 * fib(n + 1) + 3 * fib(n) + 1,
    "2^n - 1": lambda n: 2**n - 1,
    "5*2^n - 3*n + 2": lambda n: 5 * 2**n - 3 * n + 2,
    "n*2^n + 4": lambda n: n * 2**n + 4,
    "1/2*3^n - 1/2": lambda n: 3**n // 2,
    "1/2*n + 1/4*(-1)^n - 1/4": lambda n: n // 2,
}


@pytest.mark.parametrize("text", KNOWN)
def test_a_formula_is_found_and_written(text):
    formula = formula_for(KNOWN[text])
    assert (str(formula), formula.holds_from) == (text, 1)


def test_base_cases_are_left_out_of_the_stated_range():
    formula = formula_for(lambda n: max(8, 3 * n - 1), low=0)
    assert (str(formula), formula.holds_from) == ("3*n - 1", 3)


@pytest.mark.parametrize("function", [int.bit_length, isqrt, factorial, lambda n: n.bit_length() + n.bit_count()])
@pytest.mark.parametrize("high", [7, 10, 12, 15, 20, 31, 63])
def test_other_growth_is_not_mistaken_for_a_formula(function, high):
    assert formula_for(function, high=high) is None


def test_a_formula_needs_two_points_beyond_those_that_fix_it():
    assert [formula_for(lambda n: 2 * n, high=high) is not None for high in range(5)] == [False] * 4 + [True]


def test_a_long_range_is_fitted():
    assert str(formula_for(lambda n: n * n, high=3000)) == "n^2"


@given(st.sampled_from(list(KNOWN)), st.integers(0, 4), st.integers(1, 12), st.integers(0, 11), st.integers(-3, 3))
def test_no_point_in_the_stated_range_contradicts_a_formula(text, low, length, place, change):
    counts = [KNOWN[text](n + 1) for n in range(low, low + length)]
    counts[place % length] += change
    if formula := fit(low, counts):
        covered = list(enumerate(counts, low))[formula.holds_from - low :]
        assert len(covered) >= len(formula.terms) + 2
        for n, count in covered:
            written = str(formula).replace("^", "**").replace("/", "*one/")
            assert eval(written, {"n": n, "Fib": lambda k: abs(fib(k)), "one": Fraction(1)}) == count


@pytest.mark.parametrize(
    ("above", "below", "limit"),
    [
        ("n", "32*n - 16", Fraction(1, 32)),
        ("10", "n", 0),
        ("0", "10", 0),
        ("2^n - 1", "56*Fib(n+1) - 40", inf),
        ("3*Fib(n) + 2*n", "Fib(n-1)", pytest.approx(3 * 1.6180339887)),
        ("1/2*n + 1/4*(-1)^n - 1/4", "n", Fraction(1, 2)),
        ("n", "0", None),
    ],
)
def test_the_limit_of_a_ratio(above, below, limit):
    assert limit_of_ratio(formula_for(KNOWN[above]), formula_for(KNOWN[below])) == limit


def test_a_ratio_that_alternates_has_no_limit():
    assert limit_of_ratio(formula_for(lambda n: 5 + n % 2), formula_for(KNOWN["10"])) is None
