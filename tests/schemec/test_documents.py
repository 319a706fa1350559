"""Every command takes a document or a transcript where it takes a file."""

import json
import shutil
from pathlib import Path

import pytest

from tests.folders import ROOT

SAMPLES = ROOT / "tests/runtime/text/documents/samples"
FAILING = "# Notes\n\n> ```scheme\n> (define (f x)\n>   (car x))\n> (f 1)\n> ```\n"


@pytest.mark.parametrize("command", ["run", "compare", "compile", "report", "repl", "debug"])
def test_a_note_is_given_once(desk, command):
    result = desk(command, SAMPLES / "notes.org")
    assert result.exit_code == 0 and result.stderr.count("notes.org:21:1: note:") == 1


def test_check_gives_it_as_a_finding(desk):
    findings = json.loads(desk("check", "--json", SAMPLES / "notes.org").stdout)["findings"]
    assert [(each["code"], each["line"]) for each in findings] == [("passed-over", 21)]


@pytest.mark.parametrize("mode", ["interpreted", "compiled"])
@pytest.mark.parametrize("arguments", [["a.md"], ["-"], ["-e", '(load "a.md")'], ["-e", '(include "a.md")']])
def test_an_error_has_its_place_in_the_file(desk, mode, arguments):
    Path("a.md").write_text(FAILING)
    error = json.loads(desk("run", "--json", "--mode", mode, *arguments, stdin=FAILING).stdout)["error"]
    assert (error["line"], error["column"]) == (5, 5)


def test_an_error_in_a_notebook_shows_the_code_and_the_cell(desk):
    result = desk("run", SAMPLES / "notes.ipynb", "-e", "(factorial 'a)")
    assert "notes.ipynb:15:12: error:" in result.stderr
    assert "\n    (if (= n 1) 1 (* n (factorial (- n 1)))))\n" in result.stderr and "cell 2, line 2" in result.stderr


def test_a_machine_is_run(desk):
    assert "120" in desk(SAMPLES / "machine.md", "--set", "n=5").stdout


def test_the_debugger_stops_at_a_line_of_the_file(desk):
    shown = desk("debug", SAMPLES / "notes.ipynb", stdin="break 15\ncontinue\nsource\n").stdout
    assert "notes.ipynb, cell 2\n   14  (define (factorial n)\n=> 15    (if (= n 1)" in shown


@pytest.mark.parametrize("name", ["notes.md", "notes.org", "notes.ipynb", "racket.txt"])
def test_no_document_is_overwritten(desk, name):
    shutil.copy(SAMPLES / name, name)
    assert desk("compile", "-e", "1", "-o", name).exit_code == 2
    assert Path(name).read_bytes() == (SAMPLES / name).read_bytes()


@pytest.mark.parametrize("command", ["run", "check"])
def test_all_typographic_characters_are_reported(desk, command):
    result = desk(command, "-", stdin="```scheme\n(de\ufb01ne x\n  \u2019(\u20131))\n```\nIt\u2019s prose.")
    assert result.exit_code == 1 and result.output.count(": error:") == 3


@pytest.mark.parametrize("command", ["run", "compare"])
def test_an_evaluator_may_be_in_a_document(desk, command):
    Path("evaluator.md").write_text("```\n(extends standard)\n```\n```text\n(define x 1)\n```\n")
    result = desk(command, "-e", "(+ 20 22)", "--evaluator", "evaluator.md")
    assert "42" in result.stdout and result.stderr.count("evaluator.md:5:1: note:") == 1
