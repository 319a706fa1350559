"""A valid program with random damage gives a result or a located error, and never a Python exception."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import schemec
from tests.folders import ROOT

HERE = Path(__file__).parent
PATHS = sorted([*HERE.glob("*.scm"), *(ROOT / "programs").glob("*.scm")])
TEXTS = [path.read_text(encoding="utf-8") for path in PATHS]
# Left out: programs that open files, since damage could change which, and those that build very large data.
PROGRAMS = [
    re.findall(r"\s+|[()']|[^\s()']+", re.sub(r"(?m)^\s*;.*", "", text))
    for text in TEXTS
    if not re.search(r"-file|\(load |#%require|[0-9]{5}", text)
]
ODDITIES = "( ) ' ` , ,@ . ... \" | # #; #0= #0# #( #\\ () 0 -1 1.5 #f else => define lambda set! #!optional \0 \u2019"
SETTINGS = [
    {"mode": "compiled"},
    {"mode": "compiled", "engine": "step"},
    {"mode": "compiled", "level": 1},
    {"mode": "compiled", "level": 2},
    {"mode": "compiled", "level": 3},
    {"mode": "mixed"},
    {"mode": "interpreted"},
]


def any_datum(tokens, random):
    """The slice of one atom or one whole list."""
    start = end = random.choice([at for at, token in enumerate(tokens) if token.strip(") \n")] or [0])
    depth = 0
    while end < len(tokens) and (depth or end == start):
        depth += (tokens[end] == "(") - (tokens[end] == ")")
        end += 1
    return slice(start, end)


def damaged(tokens, random):
    """Most of the changes keep the parentheses balanced, so that they get past the reader."""
    tokens = list(tokens)
    for _ in range(random.randint(1, 4)):
        place = any_datum(tokens, random)
        old, other = tokens[place], tokens[any_datum(tokens, random)]
        oddity = random.choice(ODDITIES.split())
        tokens[place] = random.choice([[], other, other, [*old, " ", *other], ["(", *old, ")"], old[1:-1], [oddity]])
    return "".join(tokens)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@given(st.sampled_from(range(len(PROGRAMS))), st.randoms(use_true_random=True), st.sampled_from(SETTINGS))
def test_a_damaged_program_gives_a_result_or_a_located_error(index, random, settings):
    check(damaged(PROGRAMS[index], random).encode(), settings)


@given(st.binary() | st.text("()'`,@.#\\;\"| \n01ae+").map(str.encode), st.sampled_from(SETTINGS))
def test_any_bytes_give_a_result_or_an_error_that_names_the_file(content, settings):
    check(content, settings)


def check(content, settings):
    path = Path("damaged.scm")
    path.write_bytes(content)
    error = schemec.run(path, max_steps=20_000, seed=0, **settings).error
    if error is not None:
        assert (error.file == "damaged.scm" and error.line) or error.message.startswith("cannot read damaged.scm")
        assert "damaged.scm" in str(error)
