"""All the typographic characters of a file are reported together."""

import pytest

from runtime.data.errors import ReadError
from runtime.data.source import Source
from runtime.text.reader import read_all


def errors_in(text):
    with pytest.raises(ReadError) as raised:
        read_all(Source("pasted.scm", text))
    return [raised.value, *raised.value.others]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("(de\ufb01ne x \u2019(1 \u20132) \u201ca\u201d)", [4, 10, 14, 18, 20]),
        ("(f \u201cit\u2019s; so\u201d \u2212)", [4, 13, 15]),
        ('(f \u2212 "\u2019" #\\\u2019 \u03bb #| \u2019 |#) ; \u2019', [4]),
        ("\uff08f\uff09 \uff1b it\u2019s", [1, 3, 5]),
        (") \u2212", [1, 3]),
    ],
)
def test_each_is_reported_unless_it_is_in_a_string_or_a_comment(text, columns):
    assert [error.column for error in errors_in(text)] == columns


def test_the_list_has_an_end():
    errors = errors_in("\u2212 " * 1000)
    assert len(errors) == 201 and len(errors[-1].hints) == 2
