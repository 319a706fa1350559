"""The native engine gives the values, output, errors, places and counts that the other engines give."""

import json
from itertools import product

import pytest
from click.testing import CliRunner

import schemec
from schemec import cli
from tests.conformance.cases import HERE, outcome, runs_in
from tests.folders import PROGRAMS
from tests.native import CONFIGURATIONS, IS_SHARE, needs_compiler, observed, sample

pytestmark = needs_compiler

RUNS = [*runs_in(HERE / "machine"), *runs_in(HERE / "releases")]
REFUSED = "cannot be made native"

# These call eval, compile or make-machine, or compute the name of a file to load.
NEED_THE_TOOLCHAIN = set((HERE / "need-the-toolchain.txt").read_text().split())


def name(case):
    path, (mode, level) = case
    return f"{path.parent.name}/{path.name}-{mode}-O{level}"


def in_each_configuration(folder, pattern, count):
    return pytest.mark.parametrize(
        "case", sample(product(sorted(folder.glob(pattern)), CONFIGURATIONS), count), ids=name
    )


def assert_same_natively(case, capsys):
    path, (mode, level) = case
    native = schemec.run(path, mode=mode, level=level, seed=1, engine="native")
    if f"{path.parent.name}/{path.name}" in NEED_THE_TOOLCHAIN:
        assert REFUSED in native.error.message and native.error.line
        assert (native.output, native.instructions) == ("", 0)
    else:
        native_errors = capsys.readouterr().err
        assert observed(native) == observed(schemec.run(path, mode=mode, level=level, seed=1))
        assert native_errors == capsys.readouterr().err


@pytest.mark.parametrize("run", sample(RUNS, 20), ids=str)
def test_a_run_has_the_expected_result(run, monkeypatch):
    monkeypatch.chdir(run.folder)
    arguments = ["run", *run.arguments, "--engine", "native", "--json"]
    done = CliRunner().invoke(cli.schemec, arguments, run.stdin, catch_exceptions=False)
    if "--memory" in run.arguments:
        assert done.exit_code == 2 and "--memory cannot go with --engine native" in done.stderr
    elif NEED_THE_TOOLCHAIN & {f"{run.folder.name}/{word}" for word in run.arguments}:
        assert REFUSED in json.loads(done.stdout)["error"]["message"]
    else:
        assert outcome(done.stdout, done.exit_code, run.expected) == run.expected


@pytest.mark.parametrize("program", sample(sorted(HERE.glob("reference/counts/*.scm")), 2), ids=lambda path: path.stem)
def test_every_form_has_the_books_counts_in_every_mode(program):
    expected = json.loads(program.with_suffix(".json").read_text())
    done = CliRunner().invoke(cli.schemec, ["compare", str(program), "--engine", "native", "--json"])
    for form, wanted in zip(json.loads(done.stdout)["forms"], expected, strict=True):
        assert {mode: {key: form[mode][key] for key in wanted[mode]} for mode in wanted} == wanted


@in_each_configuration(HERE / "language", "*.scm", 5)
def test_a_language_case_runs_the_same(case, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_same_natively(case, capsys)


@in_each_configuration(HERE / "racket", "*.rkt", 2)
def test_a_racket_case_runs_the_same(case, capsys, monkeypatch):
    monkeypatch.chdir(HERE / "racket")
    assert_same_natively(case, capsys)


@in_each_configuration(PROGRAMS, "*.scm", 3)
def test_an_example_runs_the_same(case, capsys):
    assert_same_natively(case, capsys)


@pytest.mark.skipif(not IS_SHARE, reason="they are too long for a quick run, or for a stressed collector")
@in_each_configuration(PROGRAMS / "benchmarks", "*.scm", 1)
def test_a_benchmark_runs_the_same(case, capsys):
    assert_same_natively(case, capsys)
