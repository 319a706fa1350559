"""The library's versions of its procedures for one number of arguments do just what those procedures do."""

from pathlib import Path

import pytest

import schemec
from runtime import prelude

CALLS = Path(__file__).with_name("library-calls.scm")


@pytest.mark.parametrize("before", ["0", "call/cc"], ids=["in place", "with continuations"])
def test_they_give_the_same_values_output_and_errors(before):
    book, optimised = (schemec.run(before, CALLS, level=level) for level in (0, 3))
    assert (book.error, optimised.error) == (None, None)
    assert optimised.output.splitlines() == book.output.splitlines()


def test_each_of_them_is_tried():
    versions = [
        name[1:].partition("/") for name in prelude.variable_names() if name[0] == "%" and name.rstrip("!")[-2] == "/"
    ]
    assert versions
    assert [name for name, _, _ in versions if f"({name} " not in CALLS.read_text()] == []
