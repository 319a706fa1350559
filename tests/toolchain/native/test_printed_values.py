"""A value comes back from an executable as text, and is read again if Python asks for it."""

import pytest

from runtime.text.printer import write
from toolchain.native.printed import Printed


@pytest.mark.parametrize(
    "text",
    ["12", '(a "b" #\\c 1/2 . #(1.5))', "#0=(1 . #0#)", '("#[" |#[a| #\\[ #\\])', "#[compound-procedure f]"],
)
def test_a_datum_prints_as_it_did(text):
    assert write(Printed(text).datum()) == text


def test_only_the_parts_that_cannot_be_read_stay_as_text():
    printed = Printed('(1 #[point [x "]"] [y #[cell 2]]] #(#[environment]))')
    datum = printed.datum()
    assert datum.car == 1 and datum.cdr.car.text == '#[point [x "]"] [y #[cell 2]]]'
    assert datum.cdr.cdr.car.items[0].text == "#[environment]" and not printed.is_readable
