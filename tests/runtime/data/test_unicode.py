"""Character properties and simple case mappings, held to the Unicode database that comes with Perl."""

import shutil
import subprocess
import sys
import unicodedata

import pytest

from runtime.data import unicode


def perl(code):
    command = ["perl", "-MUnicode::UCD=prop_invlist,prop_invmap", "-E", code]
    return subprocess.run(command, capture_output=True, text=True).stdout.split()


@pytest.fixture(scope="module")
def characters():
    """Those that have a meaning of their own."""
    if not shutil.which("perl") or perl("say Unicode::UCD::UnicodeVersion()") != [unicodedata.unidata_version]:
        pytest.skip("there is no Perl with the same version of Unicode as Python")
    return [each for each in map(chr, range(sys.maxunicode)) if unicodedata.category(each) not in ("Cn", "Co", "Cs")]


@pytest.mark.parametrize(
    ("name", "has"),
    [
        ("Alphabetic", unicode.is_alphabetic),
        ("White_Space", unicode.is_white_space),
        ("Uppercase", str.isupper),
        ("Lowercase", str.islower),
    ],
)
def test_a_property(name, has, characters):
    bounds = list(map(int, perl(f"say for prop_invlist('{name}')")))
    expected = {chr(code) for start, end in zip(bounds[::2], bounds[1::2], strict=True) for code in range(start, end)}
    assert set(filter(has, characters)) ^ expected == set()


@pytest.mark.parametrize(
    ("name", "mapping"), [("suc", unicode.simple_upper), ("slc", unicode.simple_lower), ("scf", unicode.simple_fold)]
)
def test_a_simple_case_mapping(name, mapping, characters):
    numbers = list(map(int, perl(f"($starts, $images) = prop_invmap('{name}'); say for @$starts, @$images")))
    starts, images = numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]
    ranges = [
        (range(start, end), image) for start, end, image in zip(starts, starts[1:], images, strict=False) if image
    ]
    expected = {chr(code): chr(image + offset) for codes, image in ranges for offset, code in enumerate(codes)}
    assert {each: mapping(each) for each in characters if mapping(each) != each} == expected
