"""`schemec evaluator` and `--evaluator`."""

import json

import pytest
from click.testing import CliRunner

from runtime.evaluator.controllers import controller_source
from schemec.cli import schemec
from tests.folders import ROOT

IGNORED = ["-e", "((lambda (x) 1) (/ 1 0))"]


def command(*arguments, stdin=None):
    return CliRunner().invoke(schemec, arguments, input=stdin, catch_exceptions=False)


def test_the_standard_controller_is_the_default():
    assert command("evaluator").stdout == controller_source("standard").text


def test_a_printed_controller_is_read_once_for_all_modes():
    result = command(
        "compare", "-e", "(+ 1 2)", "--evaluator", "-", "--json", stdin=command("evaluator", "lazy").stdout
    )
    assert result.stdout == command("compare", "-e", "(+ 1 2)", "--evaluator", "lazy", "--json").stdout
    assert json.loads(result.stdout)["agree"]


def test_choosing_an_evaluator_means_interpreting():
    assert command("run", *IGNORED, "--evaluator", "lazy").stdout == "1\n"
    assert json.loads(command("run", "-e", "(+ 1 2)", "--evaluator", "standard", "--json").stdout)["pushes"] == 8


def test_an_evaluator_is_refused_where_nothing_is_interpreted():
    result = command("run", *IGNORED, "--evaluator", "lazy", "--mode", "compiled")
    assert result.exit_code == 2 and "--evaluator does not apply" in result.stderr


@pytest.mark.parametrize("arguments", [["evaluator", "notail"], ["run", "-e", "1", "--evaluator", "No-tail"]])
def test_a_misspelt_name_gets_a_suggestion(arguments):
    result = command(*arguments)
    assert result.exit_code == 2 and "did you mean no-tail?" in result.stderr


def test_a_broken_controller_stops_the_program_before_it_starts(tmp_path):
    (tmp_path / "broken.rm").write_text("eval-dispatch (goto (label nowhere))")
    result = command("compare", "-e", '(display "started")', "--evaluator", str(tmp_path / "broken.rm"))
    assert (result.exit_code, result.stdout) == (1, "")
    assert "broken.rm:1:15: error: there is no label nowhere" in result.stderr


def test_a_controller_with_a_driver_loop_runs_as_a_machine(tmp_path):
    variant = ROOT / "tests/runtime/evaluator/evaluators/driver-loop.rm"
    command("evaluator", str(variant), "-o", str(tmp_path / "eceval.rm"))
    output = command("run", str(tmp_path / "eceval.rm"), stdin="(define (f x) (* x x)) (f 3) f").stdout
    assert ";;; EC-Eval input:\n\n(total-pushes = 13 maximum-depth = 5)\n;;; EC-Eval value:\n9\n" in output
    assert "(compound-procedure (x) ((* x x)) <procedure-env>)" in output
