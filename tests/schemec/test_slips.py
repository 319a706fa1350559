"""Slips on the command line, and the answers that they get."""

import shlex
from pathlib import Path

import pytest

GCD = "programs/machines/gcd.rm"


@pytest.mark.parametrize(
    ("line", "status", "advice"),
    [
        ("run -e 1 -stats", 2, "needs two dashes: --stats"),
        ("-e 1 -o2", 2, "-O2"),
        ("compile -e 1 -o2", 2, "-O2"),
        (f"{GCD} --set a=206,b=40", 2, "a --set of its own"),
        (f"{GCD} --set a = 206", 1, "no spaces"),
        (f"{GCD} 206", 1, "--set n=206"),
        (f"{GCD} --ops {GCD}", 1, "--ops takes Scheme definitions"),
        (f"growth {GCD} 1..5", 1, "--n 1..5"),
        ("run -e '(assign a (op good-enough?) (const 1))'", 1, "name that with --ops"),
        ("evaluator programs/factorial.scm", 1, "is not an evaluator"),
        ("run programs/evaluators/symbol-operator.rm -e 1", 1, "after --evaluator"),
    ],
)
def test_a_slip_gets_advice_and_writes_nothing(desk, line, status, advice):
    done = desk(*shlex.split(line))
    assert (done.exit_code, done.stdout, advice in done.stderr) == (status, "", True)
    assert [path.name for path in Path().iterdir()] == ["programs"]


@pytest.mark.parametrize("command", ["compile -e 1", "report -e 1", "evaluator"])
def test_another_scheme_file_is_not_overwritten(desk, command):
    Path("homework.scm").write_text("(define x 1)")
    assert desk(*command.split(), "-o", "homework.scm").exit_code == 2
    assert Path("homework.scm").read_text() == "(define x 1)"


def test_a_command_without_its_comma_is_explained(desk):
    assert ",help" in desk("repl", stdin="help").stderr


def test_the_page_that_a_comparison_offers_has_its_call(desk):
    assert "-e '(factorial 3)' -o factorial.html" in desk("programs/factorial.scm", "-e", "(factorial 3)").stdout


def test_a_report_named_json_is_json(desk):
    desk("report", GCD, "-o", "gcd.json")
    assert Path("gcd.json").read_text() == desk("report", GCD, "--json").stdout
