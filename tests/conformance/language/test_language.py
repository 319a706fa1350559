"""Each NAME.scm here prints NAME.out: in every mode, on both engines, and under MIT Scheme.

A case whose first line is `; not MIT: reason` is not given to MIT Scheme.
"""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import schemec
from tests.folders import ROOT

HERE = Path(__file__).parent
CASES = sorted(HERE.glob("*.scm"))
PROGRAMS = sorted((ROOT / "programs").glob("*.scm"))


def for_mit_scheme(paths):
    return [path for path in paths if not path.read_text(encoding="utf-8").startswith("; not MIT:")]


def name(path):
    return path.stem


def expected(case):
    return case.with_suffix(".out").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def mit_scheme():
    if not shutil.which("mit-scheme"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("mit-scheme is not installed")

    def output_of(path):
        command = ["mit-scheme", "--quiet", "--no-init-file", "--load", path, "--eval", "(exit 0)"]
        finished = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=60)
        assert finished.returncode == 0, finished.stdout
        return finished.stdout

    return output_of


@pytest.mark.parametrize("engine", ["fast", "step"])
@pytest.mark.parametrize("mode", ["compiled", "interpreted", "mixed"])
@pytest.mark.parametrize("case", CASES, ids=name)
def test_a_case_prints_what_is_expected(case, mode, engine):
    result = schemec.run(case, mode=mode, engine=engine)
    assert result.error is None, str(result.error)
    assert result.output == expected(case)


@pytest.mark.parametrize("case", for_mit_scheme(CASES), ids=name)
def test_mit_scheme_prints_the_same_for_a_case(case, mit_scheme):
    assert mit_scheme(case) == expected(case)


@pytest.mark.parametrize("program", for_mit_scheme(PROGRAMS), ids=name)
def test_mit_scheme_prints_the_same_for_a_program(program, mit_scheme):
    result = schemec.run(program)
    assert result.error is None, str(result.error)
    assert result.output == mit_scheme(program)
