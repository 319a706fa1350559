"""What -O1 and -O2 print is ordinary register code, which says what it needs and modifies."""

from pathlib import Path

import pytest
from click.testing import CliRunner

import schemec
from runtime.data.source import Source
from runtime.machine.instructions import FLAG, Label
from runtime.text.reader import read_all
from schemec.cli import schemec as command_line
from tests.folders import ROOT
from toolchain.linker.whole_programs import compile_program

HERE = Path(__file__).parent
FACTORIAL = ROOT / "programs/factorial.scm"


def output_of(*arguments):
    result = CliRunner().invoke(command_line, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize("level", ["-O1", "-O2"])
def test_factorial_compiles_to_its_listing(level):
    assert output_of("compile", level, FACTORIAL) == (HERE / f"listings/factorial{level}.rm").read_text()


@pytest.mark.parametrize("level", ["-O1", "-O2"])
@pytest.mark.parametrize("name", ["local-procedures", "reentry", "redefined-by-eval", "unassigned-argument"])
def test_an_annotated_listing_runs(name, level, tmp_path):
    output_of("compile", level, HERE / f"cases/{name}.scm", "--annotate", "-o", tmp_path / "listing.rm")
    assert output_of("run", tmp_path / "listing.rm").startswith((HERE / f"cases/{name}.out").read_text())


def test_annotations_say_what_each_pass_did():
    program = "(define (f n) (let loop ((i (* 2 3))) (if (< i n) (loop (+ i 1)) (lambda () i))))"
    listing = output_of("compile", "-O2", "--annotate", "-e", program)
    assert "open-code primitives: < + *" in listing
    assert "fold constants: (* 2 3) is 6" in listing
    assert "loops: loop is a loop" in listing
    assert "variables in registers: i stays in a frame, since a closure captures it" in listing


def test_a_lexical_address_counts_frames_and_places():
    listing = str(schemec.compile("(lambda (x y) (lambda (a b c) (define d 1) (set! d y) c))", level=1))
    assert "(op lexical-address-lookup) (const (2 1))" in listing
    assert "(op lexical-address-lookup) (const (1 2))" in listing
    assert "(op lexical-address-set!) (const (0 0))" in listing


@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_shadowed_primitive_is_not_open_coded(level):
    listing = str(schemec.compile("(lambda (+ a b) (+ (* a b) b))", level=level))
    assert "(op *)" in listing
    assert "(op +)" not in listing


@pytest.mark.parametrize("level", [1, 2, 3])
def test_target_and_linkage_are_honoured(level):
    sequence = schemec.compile("(f 1)", target="answer", linkage="onward", level=level)
    assert "answer" in sequence.modifies
    assert "(goto (label onward))" in str(sequence)


@pytest.mark.parametrize("level", [1, 2])
def test_each_procedure_is_listed_with_its_entry_and_its_registers(level):
    source = Source("case", (HERE / "cases/local-procedures.scm").read_text())
    procedures = compile_program(read_all(source), level).procedures
    assert {"swap-times", "parity", "visit"} <= {procedure.form.name for procedure in procedures}
    for _, entry, body in procedures:
        assert body.statements()[0] == Label(entry)
    swap = next(procedure.body for procedure in procedures if procedure.form.name == "swap-times")
    assert set(swap.needs) == {"argl", "continue", "proc"}
    assert {register for each in swap.statements() for register in each.writes} <= {*swap.modifies, FLAG, "continue"}


@pytest.mark.parametrize(("before", "after", "value"), [("(+ 1 ", ")", "9990"), ("(if x ", " 1)", "0")])
def test_a_program_may_nest_as_deeply_as_at_level_0(before, after, value):
    """The first is left to -O1, so both compilers are tried."""
    assert schemec.run(f"((lambda (x) {before * 9990}x{after * 9990}) 0)", level=2, engine="step").text == value


def test_the_reason_for_a_save_names_whole_expressions():
    assert "continue is modified by (= n 1) and needed to return the value of 1" in output_of(
        "compile", "--annotate", FACTORIAL
    )
    assert "arg2 is modified by (factorial (- n 1)) and" in output_of("compile", "-O1", "--annotate", FACTORIAL)
