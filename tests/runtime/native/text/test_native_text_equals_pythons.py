"""Properties: the C reader, printers, templates and pathnames give what the Python ones give."""

from functools import cache
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import schemec
from runtime.data.values import String, make_list, symbol
from runtime.text.printer import write
from tests.native import built, execute, needs_compiler
from tests.runtime.text.test_reader import ATOMS

pytestmark = needs_compiler

HERE = Path(__file__).parent
executable = cache(built)


def batches(cases):
    """One run of a driver serves many cases, so few runs are needed. Shrinking them would take minutes."""
    few = settings(max_examples=settings().max_examples // 10, phases=[Phase.generate])
    return lambda test: few(given(batch=st.lists(cases, min_size=20, max_size=20))(test))


def assert_same(driver, stdin):
    expected = schemec.run(HERE / driver, stdin=stdin)
    report = f"{expected.error}\n" if expected.error else ""
    _, output, errors = execute(executable(HERE / driver), stdin=stdin)
    assert (output.split("\n"), errors) == (with_line_feeds(expected.output).split("\n"), with_line_feeds(report))
    return expected


def with_line_feeds(text):
    return text.replace("\r\n", "\n").replace("\r", "\n")


def as_datum(value):
    if isinstance(value, list | tuple):
        return make_list(map(as_datum, value))
    return String(value) if isinstance(value, str) else value


def assert_same_for_each(driver, cases):
    assert assert_same(driver, write(as_datum(cases))).error is None


def joined(pieces, most):
    return st.lists(st.sampled_from(pieces), max_size=most).map("".join)


# Reading

TOKENS = (HERE / "tokens.txt").read_text("utf-8").split()
SPACES = [" ", " ", " ", "\n", "\n  ", "\n(", "\t", "\r", "\r\n", "\xa0", "\u200b", "\x1c", "\x01"]
LAYOUT = ["(", "(", "(f", "(let ", "'(", "[", ")", ")", "a ", " ", "\n", "\n  ", "\n\t", "\n(", '"', "#(", "; (\n"]
TEXTS = joined([*TOKENS, *SPACES * 3, *"()" * 5], 12) | joined(LAYOUT, 20)


@batches(TEXTS | st.text(max_size=10))
def test_any_text_reads_as_the_same_data_and_errors(batch):
    assert_same_for_each("read_strings.scm", batch)


@given(TEXTS)
def test_an_error_on_the_console_has_the_same_hints(text):
    assert_same("read_until_error.scm", "\n" + text)


@given(text=TEXTS, stray=st.sampled_from([b"", b"; \xe9\n", b"(\xe9"]))
def test_an_error_in_a_file_has_the_same_place_and_hints(text, stray, tmp_path):
    (tmp_path / "data").write_bytes(stray + text.encode())
    assert_same("read_until_error.scm", f"{tmp_path}/data\n")


# Printing


def graphs(*kinds):
    kind = st.sampled_from(["pair", "pair", "list", "vector", "record", "table", "quotation", *kinds]).map(symbol)
    node = st.tuples(kind, st.integers(0, 7), st.integers(0, 7))
    atom = st.tuples(st.just(symbol("atom")), ATOMS)
    return st.tuples(node | atom, node, node, node | atom, atom, atom, atom, atom)


@batches(graphs("stream", "unforced-stream"))
def test_any_graph_prints_the_same(batch):
    assert_same_for_each("print_graphs.scm", batch)


@batches(graphs("mutable-pair", "box", "secret"))
def test_any_graph_prints_the_same_in_racket(batch):
    assert_same_for_each("print_graphs.rkt", batch)


def test_a_cycle_through_the_middle_of_a_quotation_is_not_abbreviated():
    graph = "((pair 1 2) (pair 3 0) (atom ()) (atom quote))"
    assert assert_same("print_graphs.rkt", f"({graph})").output.endswith("'#0=((quote . #0#))\n")


WORDS = st.sampled_from(
    ["define", "lambda", "let", "quote", "unquote-splicing", "do", "x", "λ" * 30, "a long name" * 2]
)
CODE = st.recursive(WORDS.map(symbol) | st.just("a string"), lambda parts: st.lists(parts, max_size=5), max_leaves=25)


def calls(names, *arguments):
    return st.tuples(st.sampled_from(names.split()).map(symbol), *arguments)


@batches(calls("pp", CODE))
def test_code_is_laid_out_the_same(batch):
    assert_same_for_each("apply_calls.scm", batch)


TEMPLATES = joined(["~a", "~S", "~v", "~b", "~X", "~%", "~~", "~7a", "~7@s", "~9o", "~", "12", "@", "λ", "n"], 4)


@batches(
    st.tuples(calls("format", TEMPLATES), st.lists(st.integers() | ATOMS, max_size=3)).map(lambda x: [*x[0], *x[1]])
)
def test_a_template_is_filled_the_same(batch):
    assert_same_for_each("apply_calls.scm", batch)


# Lines, pathnames and files


@batches(calls("lines-of", joined("a\r\n", 5)))
def test_lines_end_at_the_same_places(batch):
    assert_same_for_each("apply_calls.scm", batch)


PATHS = joined(["/", "/", ".", "..", "a", "λ", ".scm"], 6)
SELECTORS = """->pathname ->namestring pathname-directory pathname-name pathname-type directory-pathname file-pathname
directory-namestring file-namestring directory-pathname? pathname-as-directory directory-pathname-as-file
directory-after"""
COMBINERS = "pathname=? pathname-new-name pathname-new-type pathname-default-type merge-pathnames enough-pathname"
STEPS = st.lists(st.sampled_from([*map(symbol, ["absolute", "relative", "up", "here"]), "lib", ""]), max_size=3)


@batches(calls(SELECTORS, PATHS) | calls(COMBINERS, PATHS, PATHS) | calls("pathname-new-directory", PATHS, STEPS))
def test_pathnames_have_the_same_parts(batch):
    assert_same_for_each("apply_calls.scm", batch)


def test_files_are_decoded_the_same(tmp_path):
    text = "café € \U0001f600"
    contents = [
        *(("\ufeff" + text).encode(name) for name in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")),
        *(b"; coding: %b\n\xe9\x80" % name for name in (b"latin-1", b"ISO-8859-1-unix", b"cp1252", b"utf-8", b"none")),
        b"#!/bin/sh\r\n ;; -*- coding=windows-1252 -*-\n\x93",
        b"\n\n; coding: latin-1\n\xe9",
        b"; coding: cp1252\n\x81",
        *(f"; coding: {name}\nя \\".encode(name) for name in ("koi8-r", "cp1251", "iso8859_5", "shift_jis", "gbk")),
        b"; coding: euc-jp\n\xa4",
        b"\xff\xfea",
        b"\xff\xfe\x00\xd8",
        text.encode() + b"\xff",
        "é".encode() + b"\xff",
        b"",
    ]
    for number, content in enumerate(contents):
        (tmp_path / str(number)).write_bytes(content)
    names = [*map(str, range(len(contents))), "", "0/inside", "zero\0"]
    assert_same_for_each("apply_calls.scm", [(symbol("file-text"), f"{tmp_path}/{name}") for name in names])


NEIGHBOURS = ["data.txt", "Queue.scm", "lst", "test1", "make-rat", "list->tree", "stream-ref?", "accumulate-all.scm"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("neighbours")
    for name in NEIGHBOURS:
        (folder / name).touch()
    return folder


@st.composite
def misspellings(draw):
    name = draw(st.sampled_from([*NEIGHBOURS, "rat-make", "queue", "list-to-tree", "lost/data.txt"]))
    for _ in range(draw(st.integers(0, 2))):
        at = draw(st.integers(0, len(name)))
        new = draw(st.sampled_from(["", *"aesl2-_?", name[at : at + 2][::-1]]))
        name = name[:at] + new + name[at + draw(st.integers(0, 2)) :]
    return name


@given(name=misspellings())
def test_a_missing_file_has_the_same_hint(name, folder):
    assert_same("read_until_error.scm", f"{folder}/{name}\n")


@pytest.mark.parametrize("heading", ["", "#lang sicp\n", "#lang racket\n"])
def test_values_with_no_written_form_print_the_same(heading, tmp_path):
    program = tmp_path / "opaque.scm"
    program.write_text(heading + (HERE / "opaque_values.scm").read_text())
    assert "two" in assert_same(program, "").error.message


def test_the_features_are_the_same():
    assert_same_for_each("apply_calls.scm", [[symbol("features")]])
