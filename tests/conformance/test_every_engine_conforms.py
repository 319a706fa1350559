"""Every engine gives the expected result for the machine's cases, and for the code that releases have printed."""

import re
import shlex
import sys

import pytest
from click.testing import CliRunner

from schemec.cli import schemec
from tests.conformance import cases
from tests.conformance.cases import HERE, outcome, runs_in
from tests.folders import ROOT

MACHINE, RELEASES = HERE / "machine", HERE / "releases"
SCHEMEC_RUN = shlex.join([sys.executable, "-m", "schemec", "run"])


@pytest.mark.parametrize("run", [*runs_in(MACHINE), *runs_in(RELEASES)], ids=str)
def test_a_run_has_the_expected_result(run, engine, monkeypatch):
    monkeypatch.chdir(run.folder)
    arguments = ["run", *run.arguments, "--engine", engine, "--json"]
    done = CliRunner().invoke(schemec, arguments, run.stdin, catch_exceptions=False)
    assert outcome(done.stdout, done.exit_code, run.expected) == run.expected


def test_the_contract_names_every_case():
    page = (ROOT / "docs/contract.md").read_text(encoding="utf-8")
    lists = re.findall(r"^Cases in \[`([\w-]+)/`\]\(.*?\):(.*?)\n$", page + "\n", re.MULTILINE | re.DOTALL)
    named = {f"{folder}/{name}.toml" for folder, names in lists for name in re.findall(r"`(.*?)`", names)}
    assert named == {path.relative_to(MACHINE).as_posix() for path in MACHINE.rglob("*.toml")}


def test_no_input_is_left_without_a_run():
    used = {run.folder / word for folder in (MACHINE, RELEASES) for run in runs_in(folder) for word in run.arguments}
    assert {*MACHINE.rglob("*.rm"), *MACHINE.rglob("*.scm"), *RELEASES.rglob("*.rm")} <= used


def test_a_command_line_is_held_to_the_cases():
    case = str(MACHINE / "instructions/each-instruction.toml")
    right = CliRunner().invoke(cases.main, [SCHEMEC_RUN, case])
    assert (right.exit_code, right.stdout) == (0, "1 of 1 runs conform\n")
    wrong = CliRunner().invoke(cases.main, [f"{SCHEMEC_RUN} --max-steps 11", case])
    assert wrong.exit_code == 1
    assert "instructions: expected 12, but got 11" in wrong.stdout and "status: expected 0, but got 3" in wrong.stdout


def test_a_command_that_prints_no_result_fails():
    silent = shlex.join([sys.executable, "-c", "pass"])
    done = CliRunner().invoke(cases.main, [silent, str(MACHINE / "unset/read.toml")])
    assert done.exit_code == 1 and "it printed no JSON object" in done.stdout


def test_a_misspelt_key_is_refused(tmp_path):
    (tmp_path / "case.toml").write_text('runs = [{ arguments = "x.rm", pushes = 0, depth = 0, instructions = 0 }]')
    with pytest.raises(ValueError, match="depth, max_depth"):
        list(runs_in(tmp_path))
