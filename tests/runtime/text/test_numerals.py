import math
import sys
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from runtime.data.rationals import exact
from runtime.text.numerals import format_number, parse_number

AS_MIT_PRINTS = """0 -7 3/2 -1/3 .5 -.5 100. 0. -0. 1234567.125 .001 .0000001 .00000000000000001 1e-18 1.5e-17
    .01234567890123456 1.234567890123456e-3 100000000000000000. 123456789012345680. 1e18 1e21 1.5e21 +inf.0 -inf.0
    +nan.0"""


@pytest.mark.parametrize("text", AS_MIT_PRINTS.split())
def test_numbers_print_as_in_mit_scheme(text):
    assert format_number(parse_number(text)) == text


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("+5", 5),
        ("6/3", 2),
        ("6/4", exact(Fraction(3, 2))),
        ("1.E2", 100.0),
        ("1d2", 100.0),
        ("#xFF", 255),
        ("#x1e2", 482),
        ("#x-1.8", -1.5),
        ("#b101", 5),
        ("#o17", 15),
        ("#e1.5", exact(Fraction(3, 2))),
        ("#e1e3", 1000),
        ("#e-1e-2", exact(Fraction(-1, 100))),
        ("#i1/4", 0.25),
        ("#e#x10", 16),
        ("#x#i10", 16.0),
        ("1e400", math.inf),
        ("#i" + "9" * 400, math.inf),
        ("1e-1000000000", 0.0),
        ("-INF.0", -math.inf),
    ],
)
def test_every_notation_is_read(text, number):
    assert (type(parse_number(text)), parse_number(text)) == (type(number), number)


@pytest.mark.parametrize(
    "text",
    [
        *("", ".", "+", "-.", "1+", "e5", ".e5", "1e", "1/", "/2", "1/0", "1/-2", "1.5/2", "1/2e2", "#", "#x", "#b2"),
        *("#x#x1", "#e#i1", "#e+inf.0", "#e1e1000000000", "1_000", " 1", "1\n", "inf", "nan", "0x10", "\u0663", "1+2i"),
    ],
)
def test_other_text_is_not_a_number(text):
    assert parse_number(text) is None


def test_a_prefix_overrides_the_radix():
    assert [parse_number(text, 16) for text in ("10", "#d10")] == [16, 10]


def test_integers_of_any_size_leave_pythons_limit_alone():
    limit = sys.get_int_max_str_digits()
    text = "-1" + "0" * 19_999 + "7"
    assert parse_number(text) == -(10**20_000) - 7
    assert format_number(-(10**20_000) - 7) == text
    assert format_number(3**9000, 3) == "1" + "0" * 9000
    assert sys.get_int_max_str_digits() == limit


@given(st.integers() | st.fractions().map(exact) | st.floats(allow_nan=False), st.sampled_from([10, 10, 2, 3, 16, 36]))
def test_printing_then_reading_gives_the_same_number(number, radix):
    assert repr(parse_number(format_number(number, radix), radix)) == repr(number)
