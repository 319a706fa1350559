"""A listing from -O3 is ordinary register code: it can be run, checked, called and edited."""

import pytest
from click.testing import CliRunner
from hypothesis import given, settings

import schemec
from schemec.cli import schemec as command
from tests.folders import PROGRAMS
from tests.higher_order_programs import higher_order_programs
from toolchain.notations import grouping


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Compiles a program as the command line does, and gives the name of the listing's file."""

    def store(*program):
        path = tmp_path_factory.mktemp("listing") / "program.rm"
        path.write_text(CliRunner().invoke(command, ["compile", "-O3", *map(str, program)]).stdout, encoding="utf-8")
        return str(path)

    return store


@settings(max_examples=settings().max_examples // 8)
@given(program=higher_order_programs())
def test_it_means_what_its_program_does_and_check_finds_nothing(stored, program):
    expected, listing = schemec.run(program), stored("-e", program)
    result = CliRunner().invoke(command, ["run", listing])
    assert result.stdout.startswith(expected.output)
    assert result.exit_code == bool(expected.error)
    assert expected.error or result.stdout.endswith(f"val = {expected.text}\n")
    checked = CliRunner().invoke(command, ["check", listing])
    assert checked.exit_code == 0 and "warning" not in checked.output


def test_a_long_one_is_not_read_again_for_each_instruction(stored, monkeypatch):
    reads, read = [], grouping.read_controller
    monkeypatch.setattr(grouping, "read_controller", lambda forms: reads.append(forms) or read(forms))
    assert CliRunner().invoke(command, ["run", stored(PROGRAMS / "accounts.scm")]).stdout == "val = 145/2\n"
    assert len(reads) < 3


@pytest.mark.parametrize("options", [[], ["--mode", "interpreted"], ["--memory", "mark-sweep"]], ids=str)
def test_its_procedures_keep_their_names_and_can_be_called(stored, options):
    call = "(list open-account ((open-account 5) 'deposit 1))"
    result = CliRunner().invoke(command, ["run", stored(PROGRAMS / "accounts.scm"), "-e", call, *options])
    assert result.stdout == "(#[compound-procedure open-account] 6)\n"


@pytest.mark.parametrize("options", [["--engine", "step"], ["--engine", "fast"], ["--memory", "mark-sweep"]], ids=str)
@pytest.mark.parametrize(
    "instruction",
    [
        "(assign val (op closure-ref) (const 5) (const 0))",
        "(assign val (op closure-ref) (reg proc) (const 1))",
        "(perform (op closure-set!) (reg proc) (const -1) (const 0))",
        "(assign val (op box-contents) (reg proc))",
        "(assign val (op call-primitive) (reg proc))",
        "(assign val (op %settle!) (reg proc) (const 1))",
        "(perform (op %set-extent!) (reg proc))",
        "(perform (op %check-list) (const 1) (const map) (reg proc))",
        "(assign val (op %cdrs) (const (1 2)))",
        "(assign val (op %extent-with-bindings) (const (a b)) (const (1)))",
    ],
)
def test_a_wrong_input_in_an_edited_one_is_an_error_at_its_instruction(tmp_path, instruction, options):
    path = tmp_path / "edited.rm"
    heading = "; needs: ()"  # only a listing may name the library's operations
    path.write_text(f"{heading}\n(assign proc (op make-closure) (label entry) (const 1))\n{instruction}\nentry")
    result = CliRunner().invoke(command, ["run", str(path), *options])
    assert result.exit_code == 1 and "edited.rm:3:1: error: " in result.stderr
    assert "there is no operation" not in result.stderr
