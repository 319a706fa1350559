import pytest

from runtime.data.errors import SchemeError
from runtime.data.source import Source
from runtime.data.values import NIL, Pair, Promise, Record, RecordType, String, Symbol, Values, Vector, char, make_list
from runtime.text.printer import brief, display, write, write_shared, write_simple
from runtime.text.reader import read_at


def datum(text):
    return read_at(Source("test.scm", text), 0)[0]


def stream(first, *forced):
    return Pair(first, Promise(Pair(True, *forced) if forced else Pair(False, None)))


def test_display_shows_text_as_itself():
    value = datum(r'("a\"b" #\c |d e| #(#t 1.5))')
    assert write(value) == r'("a\"b" #\c |d e| #(#t 1.5))'
    assert display(value) == '(a"b c d e #(#t 1.5))'


@pytest.mark.parametrize("name", ["", ".", "1", "1/0", "+i", "-inf.0", "#a", "a b", "a'b", "a;", "[a", "\u2212"])
def test_a_symbol_that_would_read_as_something_else_has_bars(name):
    assert write(Symbol(name)) == f"|{name}|"


@pytest.mark.parametrize("name", ["Abc", "+", "...", "1+", "-1+", "λ", "set-car!"])
def test_other_symbols_have_none(name):
    assert write(Symbol(name)) == name


def test_invisible_characters_are_spelt_out():
    assert [write(char(c)) for c in "\0\x1b\x01\xa0é"] == [r"#\null", r"#\escape", r"#\x1", r"#\xa0", r"#\é"]
    assert write(String("\0\a\n\x7fé")) == r'"\x0;\a\n\x7f;é"'


def test_a_stream_shows_what_has_been_forced():
    streams = [stream(1), stream(1, stream(2)), stream(1, NIL), stream(1, 2)]
    assert write(make_list(streams)) == "({1 ...} {1 2 ...} {1} {1 . 2})"
    ones = stream(1, NIL)
    ones.cdr.state.cdr = ones
    assert write(ones) == "#0={1 . #0#}"


def test_records_values_and_conditions():
    node = Record(RecordType("<node>", ("name", "next")), [String("a"), NIL])
    node.values[1] = node
    assert write(node) == '#0=#[node (name "a") (next #0#)]'
    assert write(Values((1, String("a")))) == '1 "a"'
    assert write(Vector([SchemeError("no good"), node.type])) == "#(#[condition no good] #[record-type <node>])"


def test_only_write_shared_labels_what_is_merely_shared():
    value = datum("(#0=(a) #0#)")
    assert write(value) == write_simple(value) == "((a) (a))"
    assert write_shared(value) == "(#0=(a) #0#)"


def test_a_cycle_never_prints_for_ever():
    value = datum("(0 . #0=(1 2 . #0#))")
    assert write(value) == display(value) == brief(value) == "(0 . #0=(1 2 . #0#))"
    with pytest.raises(SchemeError, match="circular"):
        write_simple(value)


def test_depth_is_no_obstacle():
    nested = NIL
    for _ in range(100_000):
        nested = Pair(nested, NIL)
    assert write(nested) == "(" * 100_001 + ")" * 100_001
    assert write(make_list([1] * 100_000)) == "(" + "1 " * 99_999 + "1)"


def test_brief_cuts_only_what_is_too_long():
    assert brief(datum("(1 2 3 45)"), 10) == "(1 2 3 45)"
    assert brief(datum("(1 2 3 456)"), 10) == "(1 2 3 ..."
    assert brief(String("a" * 1000), 10) == '"aaaaaa...'
    assert brief(1 << 10_000_000) == "#[integer of about 3010300 digits]"


def test_brief_does_not_visit_what_it_cuts():
    tree = NIL
    for _ in range(1000):
        tree = Pair(tree, tree)
    assert brief(tree, 10) == "(((((((..."
