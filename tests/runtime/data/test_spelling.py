"""A name is suggested only for a likely slip."""

from pathlib import Path

import pytest

from runtime.data.spelling import edit_distance, likely_meant
from toolchain.linker.library import public_names
from toolchain.syntax.expander import Expander

_SLIPS, _OTHERS = (Path(__file__).parent / "slips.txt").read_text().split("; no slips\n")
SLIPS = dict(line.split() for line in _SLIPS.splitlines() if not line.startswith(";"))
KNOWN = {*public_names(), *Expander().keywords(), *SLIPS.values(), "x-point", "list1"}


def test_a_slip_gets_the_name_that_was_meant():
    assert {slip: likely_meant(slip, KNOWN) for slip in SLIPS} == SLIPS


def test_other_names_get_no_suggestion():
    assert {name: meant for name in _OTHERS.split() if (meant := likely_meant(name, KNOWN))} == {}


@pytest.mark.parametrize(
    ("one", "other", "distance"), [("", "abc", 3), ("form", "from", 1), ("rule", "true", 2), ("kitten", "sitting", 3)]
)
def test_edit_distance(one, other, distance):
    assert edit_distance(one, other) == edit_distance(other, one) == distance
