"""`schemec report`, `schemec check`, and the end of `schemec compare`."""

import json

import pytest
from click.testing import CliRunner

from schemec.cli import schemec
from tests.folders import ROOT

FACTORIAL = ROOT / "programs/factorial.scm"
FIBONACCI = ROOT / "programs/machines/fibonacci.rm"
MISTAKES = ROOT / "tests/toolchain/analysis/mistakes"


def invoke(*arguments, stdin=None):
    return CliRunner().invoke(schemec, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def test_the_report_has_every_view_and_says_why_each_save_is_there():
    text = invoke("report", FACTORIAL).stdout
    assert "-> call to B1 entry2" in text
    assert "needs:         (argl continue proc)\nmodifies:      (argl continue env proc val)" in text
    assert "live on entry: (argl continue proc)" in text
    assert "; env is modified by (= n 1) and needed by" in text
    assert "entry registers:  continue val" in text


@pytest.mark.parametrize("view", ["cfg", "liveness", "datapaths"])
def test_a_view_shows_nothing_of_the_others(view):
    text = invoke("report", FIBONACCI, "--view", view).stdout
    signs = {"cfg": "-> return to", "liveness": "live in:", "datapaths": "stack registers:"}
    assert [name for name, sign in signs.items() if sign in text] == [view]


@pytest.mark.parametrize("path", [FACTORIAL, FIBONACCI, ROOT / "programs/metacircular.scm"], ids=lambda p: p.stem)
def test_the_json_report_is_a_whole_graph(path):
    report = json.loads(invoke("report", path, "--json").stdout)
    assert list(report) == ["schema", "blocks", "edges", "datapaths"]
    assert list(report["datapaths"]) == ["instructions", "entry_registers", "stack_registers", "sources"]
    assert list(report["blocks"][0]) == ["id", "labels", "instructions", "live_in", "live_out", "procedure"]
    assert {edge[end] for edge in report["edges"] for end in ("from", "to")} <= {
        each["id"] for each in report["blocks"]
    }


def test_one_procedure_can_be_chosen_and_a_wrong_name_gets_a_hint():
    report = json.loads(invoke("report", FACTORIAL, "--procedure", "factorial", "--json").stdout)
    assert {block["procedure"] for block in report["blocks"]} == {"factorial"}
    result = invoke("report", FACTORIAL, "--procedure", "factorail")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "did you mean factorial?" in result.stderr


def test_a_report_goes_to_a_file(tmp_path):
    assert invoke("report", FIBONACCI, "-o", tmp_path / "report.txt").stdout == ""
    assert (tmp_path / "report.txt").read_text() == invoke("report", FIBONACCI).stdout


@pytest.mark.parametrize("command", ["report", "check"])
@pytest.mark.parametrize("text", ["", "(controller)", "(controller eval-dispatch)"])
def test_nothing_at_all_is_no_error(command, text):
    assert invoke(command, "-", stdin=text).exit_code == 0


def test_only_an_error_makes_check_fail():
    assert invoke("check", FACTORIAL).stdout == "No mistakes found.\n"
    warned, failed = invoke("check", FIBONACCI), invoke("check", MISTAKES / "undefined-label.rm")
    assert (warned.exit_code, warned.stdout.splitlines()[-1]) == (0, "1 warning")
    assert failed.exit_code == 1
    assert "undefined-label.rm:5:3: error: there is no label countloop [undefined-label]" in failed.stdout


def test_findings_as_json():
    result = invoke("check", "-e", "(car)", "--json")
    message = "car takes 1 argument, but it was called with 0"
    finding = {"code": "wrong-argument-count", "severity": "error", "message": message}
    assert json.loads(result.stdout) == {"schema": 1, "findings": [{**finding, "file": "-e", "line": 1, "column": 1}]}


def test_a_comparison_ends_with_its_procedures_and_the_way_to_more():
    *_, row, _, pointer = invoke("compare", FACTORIAL).stdout.splitlines()
    assert " ".join(row.split()) == "factorial 58 14 16 6 argl continue proc argl continue env proc val"
    assert pointer.startswith("Graphs and liveness: schemec report ")
    assert pointer.endswith(" -o factorial.html")


def test_a_comparison_lists_only_the_biggest_of_many_procedures():
    text = invoke("compare", "-e", "".join(f"(define (f{n}) 1)" for n in range(20)) + "(define (big) (f1) (f2))").stdout
    assert "\nbig " in text
    assert "and 13 more, with 52 instructions" in text


def test_a_syntax_error_is_reported_once_by_a_comparison():
    result = invoke("compare", "-e", "(define (f) 1) (if)")
    assert (result.exit_code, result.stderr.count("error:")) == (1, 1)
    assert "blocks" not in result.stdout


def test_a_comparison_of_a_long_program_still_finds_its_big_procedure():
    text = invoke("compare", "-e", "".join(f"(define f{n} 1)" for n in range(250)) + "(define (big) (f1) (f2))").stdout
    assert "\nbig " in text
    assert "of 251 top-level forms" in text
