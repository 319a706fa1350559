import pytest
from hypothesis import given
from hypothesis import strategies as st

from runtime.data.errors import Error, LimitError, ReadError
from runtime.data.rationals import exact
from runtime.data.source import Source
from runtime.data.values import DEFAULT, EOF, NIL, UNASSIGNED, UNSPECIFIC, Pair, String, Vector, char, elements, symbol
from runtime.text.files import decode_source
from runtime.text.printer import write, write_shared
from runtime.text.reader import plain, read_all, read_at


def data(text, **options):
    return [datum for datum, _ in read_all(Source("test.scm", text), **options)]


def failure(text):
    with pytest.raises(ReadError) as caught:
        data(text)
    return caught.value


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("(a . b) (a . (b)) (a b . c) [a (b)] ()", "(a . b) (a b) (a b . c) (a (b)) ()"),
        ("#t #true #F #false 1/3 #xff .5", "#t #t #f #f 1/3 255 .5"),
        ("'a `(a,b ,@c)", "(quote a) (quasiquote (a (unquote b) (unquote-splicing c)))"),
        ("#(1 #() (a))", "#(1 #() (a))"),
        (r"(#\( #\) #\; #\  #\x #\x41 #\Space #\λ #\a)", r"(#\( #\) #\; #\space #\x #\A #\space #\λ #\a)"),
        (r"|a b| || |\x41;\|| a|B c|d |abc|", r"|a b| || |A\|| |aB cd| abc"),
        (r'"a\n\t\"\\\x3bb;" "\."', r'"a\n\t\"\\λ" "."'),
        ('"a \\  \n   b" "a\nb"', r'"a b" "a\nb"'),
        ("a #;b #; #; c (d) e (f #;g) (h . #;i j #;k) '#;l m", "a e (f) (h . j) (quote m)"),
        ('a #| ( " #| nested |# |# b ; c', "a b"),
        ("A #!fold-case A |A| #!no-fold-case A", "A a A A"),
        ("(a #!optional b #!rest c) (#!rest d)", "(a #!optional b . c) d"),
        ("(a\xa0b\fc\u3000d\u200b)", "(a b c d)"),
        ("#!/usr/bin/env schemec\na", "a"),
        ("; mine\n#lang sicp\na", "a"),
        ("#0=(a . #0#) #1=#(#1# '#1#)", "#0=(a . #0#) #0=#(#0# (quote #0#))"),
        ("#0=(#1=#0# #1#) #0=(#0# #0=a #0#)", "#0=(#0# #0#) #0=(#0# a a)"),
        ("", ""),
    ],
)
def test_scheme_notation(text, written):
    assert " ".join(map(write, data(text))) == written


def test_what_sexpdata_would_misread_is_a_symbol():
    names = ["t", "nil", "inf", "nan", "1_000", "1+", "-1+", "+", "...", "a.b", "->x", "+in"]
    assert data(" ".join(names)) == [symbol(name) for name in names]


def test_named_constants():
    assert data("#!default #!eof #!unspecific #!unassigned") == [DEFAULT, EOF, UNSPECIFIC, UNASSIGNED]


def test_folding_case_leaves_strings_and_characters():
    assert write(*data(r'(Abc "Abc" #\A)', fold_case=True)) == r'(abc "Abc" #\A)'


@pytest.mark.parametrize("name", ["sicp", "planet neil/sicp", "planet neil/sicp:1:17", "racket/base"])
def test_the_line_that_names_a_language_is_skipped(name):
    assert data(f"#lang {name}\n1") == [1]


def test_each_pair_knows_where_its_car_was_written():
    [(form, span)] = read_all(Source("test.scm", " (f\n  'x [1 2])"))
    quoted = form.cdr.car
    assert (span.text, repr(form.cdr.span)) == ("(f\n  'x [1 2])", "test.scm:2:3")
    assert [pair.span.text for pair in (form, form.cdr, quoted, quoted.cdr, form.cdr.cdr)] == [
        "f",
        "'x",
        "'",
        "x",
        "[1 2]",
    ]


def test_reading_one_datum_ignores_what_follows():
    datum, span = read_at(Source("port", "a ; b\n (c) )"), 1)
    assert (write(datum), span.end) == ("(c)", 10)
    assert read_at(Source("port", "a ; b\n #;c"), 1) is None


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("(a))", 4, "nothing to close"),
        ("(a [b)]", 6, "does not match the [ at line 1, column 4"),
        ("(. a)", 2, "before the last item"),
        ("#(a . b)", 5, "before the last item"),
        ("(a . b c)", 8, "only one item"),
        ("(a .)", 4, "must follow this ."),
        ("(a ')", 4, "must follow this '"),
        ("(f \u201chi\u201d)", 4, "curly double quote"),
        ("(f \u2019a)", 4, "curly quote"),
        ("(f 1e\u22121)", 6, "typographic minus"),
        ("a\x01", 2, "U+0001"),
        ("1/0+2i", 1, "division by zero"),
        ("#u8(1 256)", 7, "from 0 to 255"),
        ("#u8(#t)", 5, "from 0 to 255"),
        ("#u8(1 . 2)", 7, "before the last item"),
        ("#vu8(1)", 1, "unknown syntax"),
        ("1/0", 1, "division by zero"),
        ("#e1e1000000000", 1, "too many digits"),
        ("#b12", 1, "not a valid number"),
        (r"#\bell", 1, "unknown character"),
        (r'"a\qb"', 3, "unknown escape"),
        (r'"\xd800;"', 2, "not a Unicode character"),
        ("#[compound-procedure f]", 1, "cannot be read back"),
        ("#what", 1, "unknown syntax"),
        ("#:key", 1, "Racket's keyword arguments"),
        ("#'car", 1, "Racket's syntax objects"),
        ("1 ]=> (+ 1 2)", 3, "MIT Scheme's prompt"),
        ("{a}", 1, "braces"),
        ("a |#", 3, "no comment to close"),
        ("#0=a #0#", 6, "not been defined"),
        ("#0=#1=#0#", 1, "nothing but itself"),
        ("#lang typed/racket", 7, "#lang typed/racket is not supported"),
        ("a #lang sicp", 3, "before everything else"),
    ],
)
def test_a_mistake_is_named_at_its_place(text, column, words):
    error = failure(text)
    assert words in error.message
    assert (error.column, error.incomplete) == (column, False)


@pytest.mark.parametrize(
    "text", ["(a (b)", "#(", "(a . ", "(a . b", '"a', '"a\\', "|a", "#| a", "'", "#;", "#0=", "#\\"]
)
def test_text_that_could_go_on_is_incomplete(text):
    error = failure("1 " + text)
    assert (error.column, error.incomplete) == (3, True)


@pytest.mark.parametrize(
    ("text", "line", "hint"),
    [
        ("(a)\n(b\n  (c)\n; d\n(e)", 2, "the ( at line 2, column 1 should close on line 3"),
        ("(if (> x 0\n    1\n    2)", 1, "the ( at line 1, column 5 should close on line 1"),
        ("(f (lambda (x)\n  (g x\n  (h)))", 1, "the ( at line 2, column 3 should close on line 2"),
        ("(define (f)\n  (g))\n  (h))", 3, "starts on line 1 already ends at line 2, column 6"),
        ('(f "a)\n(g "b")', 2, "the string at line 1, column 4 runs over several lines"),
        ('(f "a\u201d)', 1, "curly double quote"),
    ],
)
def test_a_hint_points_to_the_likely_cause(text, line, hint):
    error = failure(text)
    assert error.line == line
    assert hint in error.hints[0]


def test_nesting_has_a_limit_but_length_has_none():
    deepest = "(" * 10_000 + ")" * 10_000
    assert write(plain(*data(deepest))) == deepest
    assert "10,000 deep" in failure(f"({deepest})").message
    assert isinstance(failure(f"({deepest})"), LimitError)
    assert "10,000 deep" in failure("'" * 10_001 + "a").message
    assert len(list(elements(*data("(" + "'a " * 20_000 + ")")))) == 20_000


def test_a_plain_copy_is_fresh_and_keeps_its_shape():
    [original] = data('#0=(#1=(a) #(#1#) "s" . #0#)')
    copy = plain(original)
    assert write_shared(copy) == '#0=(#1=(a) #(#1#) "s" . #0#)'
    assert type(copy) is type(copy.car) is Pair
    assert copy.cdr.car is not original.cdr.car
    assert copy.cdr.cdr.car is not original.cdr.cdr.car


NAMES = st.text() | st.text("+-.1/eia#@|\\ ", max_size=5)
ATOMS = st.one_of(
    st.sampled_from([True, False, NIL]),
    st.integers(),
    st.floats(),
    st.fractions().map(exact),
    NAMES.map(symbol),
    st.text().map(String),
    st.characters(codec="utf-8").map(char),
)


def shape(datum):
    if isinstance(datum, Pair):
        return shape(datum.car), shape(datum.cdr)
    if isinstance(datum, Vector):
        return [shape(item) for item in datum.items]
    return type(datum).__name__ + getattr(datum, "text", repr(datum))


@given(st.recursive(ATOMS, lambda parts: st.builds(Pair, parts, parts) | st.lists(parts).map(Vector), max_leaves=12))
def test_writing_then_reading_gives_the_same_datum(datum):
    assert [shape(each) for each in data(write(datum))] == [shape(datum)]


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=5, max_size=5))
def test_any_graph_of_pairs_survives_writing_and_reading(links):
    nodes = [*(Pair(NIL, NIL) for _ in links), NIL, 1]
    for node, (car, cdr) in zip(nodes, links, strict=False):
        node.car, node.cdr = nodes[car], nodes[cdr]
    for writer in (write, write_shared):
        assert writer(*data(writer(nodes[0]))) == writer(nodes[0])


FRAGMENTS = rb"""( ) [ ] #( ' ,@ . " | \ ; #; #| |# #0= #0# #1= #1# #\ #e #x # #!rest #lang 1 / e i + a""".split()


@given(st.binary() | st.lists(st.sampled_from([*FRAGMENTS, b" ", b"\n", b"\xe9", b"\xa0"])).map(b"".join))
def test_any_bytes_give_data_or_an_error_that_says_where(content):
    try:
        source = decode_source("test.scm", content)
        forms = read_all(source)
    except Error as error:
        assert "test.scm" in str(error)
        assert error.span or not isinstance(error, ReadError)
    else:
        assert all(span.text and write(datum) for datum, span in forms)
