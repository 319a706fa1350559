from decimal import Decimal
from fractions import Fraction
from http import HTTPStatus

import pytest
import sexpdata
from sexpdata import Quoted, Symbol

import runtime.data.values as data
from runtime.data.errors import Error
from runtime.data.source import Source
from runtime.text.interchange import from_python, to_python
from runtime.text.printer import write
from runtime.text.reader import read_at
from runtime.text.sexpdata_writing import Character


def datum(text):
    return read_at(Source("test.scm", text), 0)[0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(#t 1 1. 1/2)", [True, 1, 1.0, Fraction(1, 2)]),
        (r'(a "a" #\a)', [Symbol("a"), "a", Character("a")]),
        ("(() #() #(1 (2)))", [[], (), (1, [2])]),
        ("(1 2 . 3)", [1, 2, Symbol("."), 3]),
        ("(quote (a))", Quoted([Symbol("a")])),
        ("(quote . a)", [Symbol("quote"), Symbol("."), Symbol("a")]),
        ('(1 "." 2)', [1, ".", 2]),
        ("#!unspecific", None),
    ],
)
def test_data_convert_both_ways(text, value):
    assert repr(to_python(datum(text))) == repr(value)
    assert write(from_python(value)) == text


def test_sexpdata_reads_and_writes_the_same_values():
    assert write(from_python(sexpdata.loads("(let ([x '(a . b)]) x)"))) == "(let ((x (quote (a . b)))) x)"
    assert sexpdata.dumps(to_python(datum(r"(#\space 'a . 1)"))) == r"(#\space 'a . 1)"


@pytest.mark.parametrize("value", [data.EOF, data.RecordType("t", ()), data.Symbol("uninterned"), data.symbol(".")])
def test_a_value_without_a_counterpart_passes_unchanged(value):
    assert to_python(value) is value
    assert from_python(value) is value


@pytest.mark.parametrize("value", [Decimal(1), bytearray(b"ab"), {1}, {"a": 1}, len, Decimal])
def test_other_python_objects_are_out_of_reach_of_operators(value):
    wrapped = from_python(value)
    with pytest.raises(TypeError):
        wrapped * 2
    assert write(wrapped) == f"#[python-object {type(value).__name__}]"
    assert from_python(value) is wrapped
    assert to_python(wrapped) is value


def test_numbers_take_schemes_own_types():
    assert [type(from_python(number)) for number in (HTTPStatus.OK, Fraction(4, 2))] == [int, int]


def test_deep_and_shared_data_are_converted_once():
    tree = []
    for _ in range(20_000):
        tree = [tree, tree]
    back, depth = to_python(from_python(tree)), 0
    while back:
        back, depth = back[1], depth + 1
    assert depth == 20_000


@pytest.mark.parametrize("text", ["#0=(1 . #0#)", "#0=(#0#)", "#0=#(#0#)", "(1 . #0=((2 . #0#)))"])
def test_circular_data_are_refused(text):
    with pytest.raises(Error, match="circular"):
        to_python(datum(text))


def test_python_lists_that_are_not_data_are_refused():
    loop = []
    loop.append(loop)
    with pytest.raises(Error, match="contains itself"):
        from_python(loop)
    with pytest.raises(Error, match="a dot belongs"):
        from_python([Symbol("."), 1])


@pytest.mark.parametrize(("text", "value"), [("1/3+2i", 1 / 3 + 2j), ("0.-1.5i", -1.5j), ("#u8(0 255)", b"\0\xff")])
def test_complex_numbers_and_bytevectors_cross_and_come_back(text, value):
    crossed = to_python(read_at(Source("test.scm", text), 0)[0])
    assert crossed == value == to_python(from_python(value))
    assert write(from_python(crossed)) == sexpdata.dumps(crossed) == text
    assert write(from_python(sexpdata.loads(f"({text})"))) == f"({text})"
