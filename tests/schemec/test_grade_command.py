"""What `schemec grade` prints and writes."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import pexpect
import pytest

from tests.bench.measuring import SCHEMEC

NAMES = ["=1+1.scm", "é;@x.scm"]


@pytest.fixture
def grade(desk):
    Path("cases.toml").write_text('[[case]]\nname = "-a"\nexpr = "(f)"\nvalue = "1"\npoints = 2.5')
    Path(NAMES[0]).write_text("(define (f) 1)")
    Path(NAMES[1]).write_text(r'(define (f) (display "\x0;<\xfffe;]]>") (error "\x1b;[2J\n=A1;=A1"))')
    return lambda *arguments: desk("grade", "cases.toml", *arguments)


def test_the_table_and_the_status(grade):
    assert grade(NAMES[0]).exit_code == 0
    result = grade(*NAMES)
    assert result.exit_code == 1
    assert "\x1b" not in result.output
    assert "=1+1.scm     2.5 / 2.5   .\né;@x.scm       0 / 2.5   E\n" in result.output


def test_csv_has_no_formulas(grade):
    grade(*NAMES, "-o", "marks.csv")
    assert Path("marks.csv").read_bytes().startswith(b"\xef\xbb\xbffile,points,possible,'-a,feedback\r\n")
    lines = Path("marks.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [row[:4] for row in csv.reader(lines[1:])] == [["'=1+1.scm", *["2.5"] * 3], ["é;'@x.scm", "0", "2.5", "0"]]
    for delimiter in ",;\t":
        cells = [cell for row in csv.reader(lines, delimiter=delimiter) for cell in row]
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


def test_junit_xml_is_valid(grade):
    grade(*NAMES, "-o", "marks.xml")
    root = ElementTree.parse("marks.xml").getroot()
    assert root.attrib == {"tests": "2", "failures": "0", "errors": "1"}
    assert [suite.get("name") for suite in root] == NAMES
    assert root.findtext("*/testcase/system-out") == " < ]]>"


def test_json(grade):
    document = json.loads(grade(*NAMES, "--json", "-o", "marks.json").stdout)
    assert document == json.loads(Path("marks.json").read_text())
    right, wrong = document["submissions"]
    assert (document["schema"], list(right)) == (1, ["file", "points", "possible", "notes", "cases"])
    assert right["cases"][0].items() >= {"name": "-a", "status": "passed", "points": 2.5, "value": "1"}.items()
    assert (wrong["cases"][0]["error"]["file"], wrong["cases"][0]["error"]["line"]) == (NAMES[1], 1)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["-o", "marks.txt"], 2, "must end in .csv"),
        (["-o", "nowhere/marks.csv"], 1, "there is no directory nowhere"),
        (["--jobs", "0"], 2, "--jobs"),
        (["--mode", "compiled"], 2, "the cases file says"),
    ],
)
def test_wrong_usage(arguments, status, words, grade):
    result = grade(NAMES[0], *arguments)
    assert (result.exit_code, words in result.stderr) == (status, True)


def test_progress_on_a_terminal(grade, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    shown = pexpect.run(" ".join([*SCHEMEC, "grade", "cases.toml", NAMES[0]]), encoding="utf-8")
    assert "marked 0 of 1 submission" in shown
    assert shown.rpartition("\r\x1b[K")[2].startswith("submission")


def test_the_folder_of_a_whole_class_is_pointed_out(grade):
    Path("class").mkdir()
    Path("class/a.scm").write_text("(define (f) 1)")
    assert grade("class").stderr == ""
    Path("class/b.scm").write_text("(define (f) 2)")
    assert "the folder class was marked as one submission" in grade("class").stderr
    assert grade("class/a.scm", "class/b.scm").stderr == ""
