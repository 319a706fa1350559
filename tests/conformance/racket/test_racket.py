"""Each NAME.rkt here prints NAME.out, and NAME.err on the error port: in every configuration, and under Racket.

Racket does not come with `#lang sicp`, so there it is the stand-in in collections/sicp.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import schemec

HERE = Path(__file__).parent
CASES = sorted(path.name for path in HERE.glob("*.rkt"))
CONFIGURATIONS = [
    {"mode": "compiled", "engine": "step"},
    {"mode": "interpreted", "engine": "fast"},
    {"mode": "mixed", "engine": "fast"},
    {"mode": "mixed", "engine": "step", "level": 2},
    {"mode": "compiled", "engine": "fast", "level": 1},
    {"mode": "compiled", "engine": "fast", "level": 2},
    {"mode": "compiled", "engine": "fast", "level": 3},
]


def expected(case):
    paths = [(HERE / case).with_suffix(suffix) for suffix in (".out", ".err")]
    return [path.read_text(encoding="utf-8") if path.exists() else "" for path in paths]


@pytest.fixture(autouse=True)
def in_this_folder(monkeypatch):
    monkeypatch.chdir(HERE)


@pytest.mark.parametrize("options", CONFIGURATIONS, ids=lambda options: "-".join(map(str, options.values())))
@pytest.mark.parametrize("case", CASES)
def test_a_case_prints_what_is_expected(case, options, capsys):
    result = schemec.run(Path(case), **options)
    assert result.error is None, str(result.error)
    assert [result.output, capsys.readouterr().err] == expected(case)


def test_racket_prints_the_same():
    if not shutil.which("racket"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("racket is not installed")
    command = ["racket", "--search", "collections", "--require", "modules/run-each.rkt", "--", *CASES]
    finished = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=300)
    assert finished.returncode == 0, finished.stderr
    assert dict(zip(CASES, json.loads(finished.stdout), strict=True)) == {case: expected(case) for case in CASES}


@pytest.mark.parametrize("parameters", ["[a 1] b", "[a]", "[a 1 2]", "a [a 1]", "[1 2]"])
def test_ill_formed_default_parameters_are_refused(parameters):
    assert schemec.run(f"#lang racket\n(define (f {parameters}) 1)").error.kind == "syntax"
