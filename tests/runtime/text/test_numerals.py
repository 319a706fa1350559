import math
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from io import StringIO
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from runtime.data.complexes import Complex
from runtime.data.dialects import MIT, SICP
from runtime.data.rationals import exact
from runtime.data.source import Source
from runtime.text.numerals import NumberStyle, format_number, numbers_written_in, parse_number
from runtime.text.reader import read_all
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams

AS_MIT_PRINTS = """0 -7 3/2 -1/3 .5 -.5 100. 0. -0. 1234567.125 .001 .0000001 .00000000000000001 1e-18 1.5e-17
    .01234567890123456 1.234567890123456e-3 100000000000000000. 123456789012345680. 1e18 1e21 1.5e21 +inf.0 -inf.0
    +nan.0 +i -i 1+i 1.+i 0.+1.i 1+0.i -0.-0.i +2.5i 1/2-3/4i +inf.0i +inf.0+nan.0i 1e21-1e-18i"""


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
        *("#x#x1", "#e#i1", "#e+inf.0", "#e1e1000000000", "1_000", " 1", "1\n", "inf", "nan", "0x10", "\u0663"),
        *("i", "1i", "1+2", "1+2j", "+i+i", "1e+2i", "1@", "@1", "1@2@3", "+i@1", "1+1/0i", "#e+inf.0i", "1++i"),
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


REALS = st.integers() | st.fractions().map(exact) | st.floats()


@given(REALS, REALS.filter(lambda part: repr(part) != "0"), st.sampled_from([10, 10, 2, 16]))
def test_printing_then_reading_gives_the_same_complex_number(real, imaginary, radix):
    number = Complex(real, imaginary)
    assert parse_number(format_number(number, radix), radix) == number


def test_racket_writes_the_same_numerals():
    if not shutil.which("racket"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("racket is not installed")
    random = Random(0)
    texts = ["0.", "-0.", "+inf.0", "+nan.0", "-1/2", "+i", "1-i", "1.5+2i", "+2.i", "1e100", "5e-324"]
    texts += [f"{random.uniform(-9, 9):.{places}f}e{power}" for places in range(15) for power in range(-9, 24)]
    command = ["racket", "-e", "(for ([number (in-port)]) (displayln number))"]
    printed = subprocess.run(command, input=" ".join(texts), capture_output=True, text=True, check=True).stdout
    with numbers_written_in(NumberStyle.RACKET):
        assert [format_number(parse_number(text)) for text in texts] == printed.split()


def test_each_run_writes_numbers_in_its_own_style():
    program = """(do ((i 0 (+ i 1))) ((= i 200)) (display .5) (write '(4.)) (display (number->string 1e21)))
                 (printf "~a" .25) (car .5)"""

    def run(style):
        session = Session(Settings(), Streams(StringIO(), StringIO(), StringIO()))
        session.context.dialect = SICP if style is NumberStyle.RACKET else MIT
        *_, last = [session.evaluate(*form) for form in read_all(Source("test.scm", program))]
        return session.context.stdout.getvalue(), last.error.message.split()[-1]

    with ThreadPoolExecutor(2) as threads:
        racket, mit = threads.map(run, [NumberStyle.RACKET, NumberStyle.MIT])
    assert racket == ("0.5(4.0)1e+21" * 200 + "0.25", "0.5")
    assert mit == (".5(4.)1e21" * 200 + ".25", ".5")
