"""Which code is taken from a document or a transcript, and where it is said to be."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import schemec
from runtime.data.errors import Error, FileError, ReadError
from runtime.data.source import Span
from runtime.text.files import decode_source
from runtime.text.reader import read_all
from runtime.text.tokens import scan

SAMPLES = Path(__file__).with_name("samples")
PRINTED = {
    "notes.md": "a\nb624120!",
    "notes.org": "1224",
    "notes.ipynb": "λ😀\\6!",
    "racket.txt": "\n(3 4)x6",
    "mit.txt": "\n(f 1))9",
    "driver-loop.scm": "16!",
    "schemec.txt": "(a 4)",
    "half.scm": "1681!",
}


def source_of(text, name="<stdin>"):
    return decode_source(name, text.encode())


def forms_of(text, name="<stdin>"):
    return [span.text for _, span in read_all(source_of(text, name))]


def noted_lines(source):
    return [span.line for _, span in source.document.passed_over]


def notebook(*sources, language="scheme"):
    cells = [{"cell_type": "code", "source": source} for source in sources]
    return json.dumps({"cells": cells, "metadata": {"language_info": {"name": language}}})


@pytest.mark.parametrize("name", PRINTED)
def test_a_sample_prints_the_same_as_a_file_and_as_text(name):
    assert schemec.run(SAMPLES / name).output == PRINTED[name]
    assert schemec.run((SAMPLES / name).read_text(encoding="utf-8")).output == PRINTED[name]


@pytest.mark.parametrize("name", PRINTED)
def test_every_token_is_where_it_is_said_to_be(name):
    text = (SAMPLES / name).read_text(encoding="utf-8")
    source = decode_source(name, text.replace("\n", "\r\n").encode("utf-16"))
    spans = [Span(source, start, end) for kind, start, end in scan(source.text) if kind != "string"]
    assert spans and all(text.split("\n")[span.line - 1][span.column - 1 :].startswith(span.text) for span in spans)


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("notes.md", [30]),
        ("notes.org", [21]),
        ("notes.ipynb", [46]),
        ("racket.txt", []),
        ("driver-loop.scm", []),
        ("schemec.txt", [7]),
        ("half.scm", []),
    ],
)
def test_only_what_might_be_code_is_noted(name, lines):
    assert noted_lines(decode_source(name, (SAMPLES / name).read_bytes())) == lines


@pytest.mark.parametrize(
    "text",
    [
        "(map\n> '(1) '(2))",
        "(define greater\n  > )",
        ">\n(display 1)",
        "'\n> (display 1)",
        '(display "\n> (f 1)\n1 ]=> (f 1)\n```scheme\n")',
        "#|\n> (f 1)\n```scheme\n(f 2)\n```\n#+begin_src scheme\n|#\n(display 1)",
        "#|\n```scheme\n(f 2)\n```\n|#\n(display 1",
        "; > (f 1)\n;; 1 ]=> (f 1)\n(display 1)",
        ";;; EC-Eval input:\n(display 1)\n(display 2)\n;;; EC-Eval value:\n;; ok\n(display 3)",
        ";;; M-Eval input:\n(display 1)\n;;; M-Eval value:\n(display 2)",
        "(define mixed> 1)\nmixed> (display 1)",
        "(define picture '(\n~~~\n))",
        "# A comment\n(define (f)\n\n    (g))",
        "(f 5)\n;Value: 25",
    ],
)
def test_a_program_stays_as_it_is(text):
    source = source_of(text, "program.scm")
    assert source.text == text and source.document is None


def test_a_program_may_have_a_documents_name():
    assert forms_of("(define (f)\n\n    (g))\n(f)", "saved.md") == ["(define (f)\n\n    (g))", "(f)"]
    assert forms_of("> (f 1)\n2", "session.md") == ["(f 1)"]


@pytest.mark.parametrize(
    ("text", "forms"),
    [
        ("> '(display 1)\n(display 1)\n> 2", ["'(display 1)", "2"]),
        ("> (g)\n(display 1)\n(display 2)", ["(g)"]),
        ("> (define x 1)\n(display x)", ["(define x 1)", "(display x)"]),
        ("> (f) (g) ; both\n1\n2", ["(f)", "(g)"]),
        (">(f 1)\n1\n>(f 2)\n2", ["(f 1)", "(f 2)"]),
        ('> (f "\n> (g)")\n1', ['(f "\n> (g)")']),
        ("1 ]=>\n(f 1)\n;Value: 1\n(g 2)", ["(f 1)", "(g 2)"]),
        ("1 ]=> (f)\n;Unbound variable: f\n; (RESTART 1) => Return.\n\n2 error> (restart 1)\n\n1 ]=> 2", ["(f)", "2"]),
        (";;; Amb-Eval input:\n(f)\n;;; Starting a new problem\n;;; Amb-Eval value:\n(a b)\n", ["(f)"]),
        (";;; M-Eval input: (f 1)\n;;; M-Eval value:\n1\n;;; M-Eval input:\ntry-again\n", ["(f 1)"]),
        ("scheme@(guile-user)> (f 1)\n$1 = 1", ["(f 1)"]),
        ("```\n(+ 1 2)\n```\n", ["(+ 1 2)"]),
        ("```\n(define x 1)\n```\n```\n(a b)\n```\n", ["(define x 1)"]),
        ("```{.scheme}\n1\n```\n````scm\n2\n````\n```mit-scheme\n3", ["1", "2", "3"]),
        ("- a\n\n\t```scheme\n\t(f\n\t\t1)\n\t```\n", ["(f\n\t1)"]),
        ("# Notes\n\n    (define x 1)\n", ["(define x 1)"]),
        ("```console\n$ racket\n> (f 1)\n1\n```\n", ["(f 1)"]),
        (
            notebook("x = (1, 2)", "%%scheme\n(f 1)", "%%script mit-scheme\n(f 2)", language="python"),
            ["(f 1)", "(f 2)"],
        ),
        (notebook("(f\n%a)"), ["(f\n%a)"]),
    ],
)
def test_the_forms_that_are_taken(text, forms):
    assert forms_of(text) == forms


def test_each_reason_is_noted_once():
    source = source_of("```scheme\n1\n```\n" + "```shceme\n(define x 1)\n```\n" * 3 + "\n(define y 2)\n")
    assert noted_lines(source) == [5, 14]
    assert "lines 8, 11" in source.document.passed_over[0][0]
    assert noted_lines(source_of("> (g)\n(display 1)")) == [2]
    assert noted_lines(source_of("```scheme\n#lang sicp\n```\n```scheme\n#lang racket\n1\n```")) == [5]


@pytest.mark.parametrize(
    ("text", "line", "column"),
    [
        ("Text\n\n> - ```scheme\n>   (f (g 1)\n>   ```\n\n```scheme\n(h)\n```", 4, 5),
        ("> (f 1)\n1\n> (f (g 1)\n#<procedure>\n> (h)\n> (i\n", 3, 3),
        ("1 ]=> (f 1\n\n1 ]=> (g)\n", 1, 7),
        ("* A\n#+begin_src scheme\n(f)\n", 2, 1),
        ('{"cells": [\n{]}', 2, 2),
        (notebook('"a" )'), 1, 51),
    ],
)
def test_a_mistake_is_reported_at_its_place_in_the_file(text, line, column):
    with pytest.raises(ReadError) as raised:
        forms_of(text)
    assert (raised.value.line, raised.value.column) == (line, column)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.md", ""),
        ("a.MD", "Only prose.\n\n```python\nprint(1)\n```"),
        ("a.org", "* Heading"),
        ("a.ipynb", notebook("print(1)", language="python")),
        ("a.ipynb", '{"cells": [1]}'),
        ("a.ipynb", "[" * 100_000),
    ],
    ids=lambda value: value[:12],
)
def test_a_document_without_scheme_is_an_error(name, text):
    with pytest.raises(FileError):
        source_of(text, name)


def test_an_unknown_encoding_matters_only_in_code():
    assert decode_source("a.md", b"caf\xe9\n```scheme\n1\n```\n").text == "1\n"
    with pytest.raises(ReadError) as raised:
        decode_source("a.md", b'caf\xe9\n```scheme\n"caf\xe9"\n```\n')
    assert (raised.value.line, raised.value.column) == (3, 5)


PARTS = [
    "\n",
    "\n\n",
    "> ",
    "1 ]=> ",
    "(",
    ")",
    '"',
    "(define x 1)",
    "```",
    "```scheme\n",
    "\t",
    "    ",
    "- ",
    "#|",
    "x",
]
PARTS += [";;; EC-Eval input:\n", ";;; EC-Eval value:\n", ";Value: ", "#+begin_src scheme\n", "#+end_src\n", "#lang a"]


@given(st.lists(st.sampled_from(PARTS), max_size=25).map("".join), st.sampled_from(["a.scm", "a.md", "a.org"]))
def test_any_text_gives_code_that_is_in_the_file_or_an_error(text, name):
    try:
        source = source_of(text, name)
    except Error:
        return
    origin = source.document.origin if source.document else int
    assert all(each.isspace() or text[origin(offset)] == each for offset, each in enumerate(source.text))


@pytest.mark.parametrize(
    ("above", "arguments", "first_line", "printed"),
    [
        ("", ":lang sicp :results output", "", "(0.5)\n"),
        ("#+HEADER: :lang racket\n", "", "", "'(0.5)\n"),
        ("#+PROPERTY: header-args:racket :lang sicp\n\n", "", "", "(0.5)\n"),
        ("#+PROPERTY: header-args :lang sicp\n\n", ":lang racket", "", "'(0.5)\n"),
        ("", ":lang racket", "#lang sicp\n", "(0.5)\n"),
        ("The argument :lang sicp is not given.\n", "", "", ""),
    ],
)
def test_the_lang_argument_of_an_org_block_chooses_the_dialect(above, arguments, first_line, printed):
    block = f"#+BEGIN_SRC racket {arguments}\n{first_line}{{}}\n#+END_SRC\n"
    result = schemec.run("* Notes\n" + above + block.format("(define half .5)") + block.format("(list half)"))
    assert (result.output, result.error) == (printed, None)
