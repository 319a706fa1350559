"""Operations in Scheme start with what their definitions made, and see environments as lists."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from schemec.cli import schemec as command
from tests.folders import ROOT
from tests.native import needs_compiler, sample

pytestmark = needs_compiler
PROGRAMS = Path(__file__).parent / "programs"
OPERATIONS = ROOT / "tests/toolchain/linker/operations"
USES_THE_LIBRARY = "(map (lambda (x) (if x (define y 2)) (set! x (+ x y)) (case x ((3) 'three) (else `(,x)))) '(1 2))"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def agreed(*arguments, stdin=""):
    """The JSON of a run, which must be the same natively."""
    native, fast = (
        CliRunner()
        .invoke(command, ["run", *map(str, arguments), "--json", "--seed", "1", "--engine", engine], stdin)
        .stdout
        for engine in ("native", "fast")
    )
    assert native == fast
    return json.loads(native)


def test_closures_tables_and_promises():
    assert agreed(PROGRAMS / "operations.rm")["registers"]["b"] == "(#(1 2) (0 1 2 3) (-12))"


def test_records_ports_and_parameters():
    assert "point-x: argument 1 must be a record" in agreed(PROGRAMS / "left-behind.rm")["error"]["message"]
    Path("whole.rm").write_text(
        (PROGRAMS / "left-behind.rm").read_text().replace("point-x) (reg a)", "point?) (reg a)")
    )
    assert agreed("whole.rm")["registers"]["b"].startswith('(#t 7 3 "λsecond" "before after" 20 #t 5 "scm"')


def test_closures_that_the_library_has_made_at_o3():
    Path("ops.scm").write_text(
        "(define depth (make-parameter 1)) (define (true? x) (parameterize ((depth x)) (depth)))"
    )
    assert agreed("-e", "(if #f 1 2)", "--mode", "mixed", "-O3", "--ops", "ops.scm")["value"] == "2"


def test_structs_and_boxes():
    assert agreed(f"{PROGRAMS / 'structs.rkt'}::m")["registers"]["a"].endswith("unit #t #t)")


@pytest.mark.parametrize("level", sample(["-O0", "-O2"], 1))
@pytest.mark.parametrize("files", ["lookup assign", *sample(["lookup", "assign", "extend", "lookup assign extend"], 1)])
def test_operations_on_environments(files, level):
    options = [word for name in files.split() for word in ("--ops", OPERATIONS / f"{name}.scm")]
    result = agreed(OPERATIONS / "state.scm", "-e", USES_THE_LIBRARY, "--mode", "mixed", level, *options)
    assert result["value"] == "(three (4))"


def test_a_compiler_with_the_operations_of_exercise_5_39():
    assert agreed(OPERATIONS / "state.scm", "--compiler", OPERATIONS / "lexical-compiler.scm")["value"] == "465"


def test_what_an_operation_sees_and_may_change():
    scenes = ["--mode", "interpreted", "--ops", PROGRAMS / "environment-scenes.scm"]
    program = "(define z 1) (define y 2) ((lambda (a) (define b (begin show 1)) add assign (display (list a b c))) 0)"
    result = agreed("-e", program, "-e", "refused", *scenes)
    assert result["output"].startswith("((a b) (0 *unassigned*) (y z) #t)") and "(5 1 3)" in result["output"]
    assert "cannot be changed like this" in result["error"]["message"]


def test_lambdas_in_the_list_of_operations():
    assert agreed(f"{PROGRAMS / 'made-with-lambdas.scm'}::machine")["registers"]["a"] == "9"


def test_an_operation_in_an_endless_recursion_through_the_evaluator():
    Path("ops.scm").write_text("(define (true? x) (if (procedure? x) (x) x))")
    arguments = ["run", "--ops", "ops.scm", "--mode", "interpreted", "-e", "(define (f) (if f 1 2)) (f)"]
    native, fast = (CliRunner().invoke(command, [*arguments, "--engine", engine]) for engine in ("native", "fast"))
    assert (native.exit_code, native.stderr) == (3, fast.stderr) and "too deeply" in native.stderr
