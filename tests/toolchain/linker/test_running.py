"""`schemec run` on register code: inputs, faults, stack disciplines, tracing, --ops and listings."""

import json
from pathlib import Path

import pytest

from tests.folders import PROGRAMS

CASES = Path(__file__).parent / "cases"
GCD = (PROGRAMS / "machines" / "gcd.rm", "--set", "a=206", "--set", "b=40")
FACTORIAL = PROGRAMS / "factorial.scm"
OPS = ("--ops", CASES / "operations.scm")


def test_a_machine_needs_no_command(command, file):
    assert command(*GCD).stdout == "a = 2\nb = 0\nt = 0\n"
    assert command(file("(assign a (const 1))", "named-like.scm")).stdout == "a = 1\n"
    assert command("-", stdin="(assign a (const 1))").stdout == "a = 1\n"


@pytest.mark.parametrize(
    ("instruction", "said"),
    [
        ("(restore a)", "the stack is empty"),
        ("(assign b (reg n))", "--set n=VALUE"),
        ("(goto (reg a))", "cannot go to 1: it is not a label"),
        ("(branch (label end))", "before any test"),
        ("(assign b (op car) (reg a))", "car: argument 1 must be a pair"),
    ],
)
def test_a_fault_names_its_instruction(run, file, instruction, said):
    result = run(file(f"(assign a (const 1)) (perform (op print) (reg a))\n {instruction}\nend"))
    assert (result.exit_code, result.stdout) == (1, "1\n")
    assert "machine.rm:2:2: error: " in result.stderr
    assert instruction in result.stderr and said in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["--set", "aa=1"], 1, "the machine has no register aa"),
        (["--watch", "val"], 1, "its registers are: a b t"),
        (["--set", "a"], 2, "REG=DATUM"),
        (["--set", "a="], 2, "has no value"),
        (["--set", "a=1 2"], 2, "takes one datum"),
        (["--set", "a=(1"], 2, "--set a"),
        (["--mode", "mixed"], 2, "--mode does not apply"),
        (["-O1"], 2, "-O does not apply"),
        (["--evaluator", "lazy"], 2, "--evaluator does not apply"),
        (["-e", "1"], 2, "-e does not apply"),
        (["--max-steps", "5"], 3, "stopped after 5 instructions"),
    ],
)
def test_what_cannot_be_done_is_refused(command, arguments, status, said):
    result = command("run", *GCD, *arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert said in result.stderr


def test_options_that_scheme_has_no_use_for_are_pointed_out(command):
    assert command("run", FACTORIAL, "--set", "n=1").exit_code == 2
    assert "--ops does not apply" in command("run", FACTORIAL, *OPS).stderr
    assert "no register n" in command("run", FACTORIAL, "--watch", "n").stderr


def test_the_three_meanings_of_restore(run, file):
    machine = (file("(save y) (save x)\n(restore y)"), "--set=x=1", "--set=y=2", "--stack")
    assert run(*machine, "shared").stdout == "x = 1\ny = 1\n"
    assert run(*machine, "per-register").stdout == "x = 1\ny = 2\n"
    checked = run(*machine, "checked")
    assert checked.exit_code == 1
    assert "machine.rm:2:1: error: cannot restore y: the top of the stack was saved from x" in checked.stderr


@pytest.mark.parametrize("mode", ["compiled", "mixed", "interpreted"])
@pytest.mark.parametrize("options", [["--stack=checked"], ["--stack=per-register"], ["--trace", "--watch=val"]])
def test_neither_a_discipline_nor_tracing_changes_schemes_results(run, mode, options):
    program = (FACTORIAL, "-e", "(call/cc (lambda (k) (map k (list (factorial 3)))))", "--mode", mode, "--json")
    assert run(*program, *options).stdout == run(*program).stdout


@pytest.mark.parametrize("program", [GCD, (FACTORIAL,), (FACTORIAL, "--mode=interpreted")])
def test_a_trace_has_a_line_for_each_instruction(run, program):
    traced = run(*program, "--trace", "--json")
    assert traced.stdout == run(*program, "--json").stdout
    assert traced.stderr.count("\n  (") + traced.stderr.startswith("  (") == json.loads(traced.stdout)["instructions"]


def test_a_trace_shows_labels_and_a_watch_shows_values(run):
    assert run(*GCD, "--trace").stderr.startswith("test-b\n  (test (op =) (reg b) (const 0))\n  (branch")
    assert run(*GCD, "--watch=b").stderr == "b: 40 -> 6\nb: 6 -> 4\nb: 4 -> 2\nb: 2 -> 0\n"


def test_a_machine_that_tests_for_the_end_of_input_gets_there(run, file):
    code = "more (assign a (op read)) (test (op eof-object?) (reg a)) (branch (label end)) (goto (label more))"
    assert run(file(code + " end (assign a (const over))"), stdin="1 2").stdout == "a = over\n"


def test_a_machine_prints_its_own_statistics(run, file):
    code = (
        "(save a) (perform (op initialize-stack)) (save a) (restore a) (save a) (perform (op print-stack-statistics))"
    )
    assert run(file(code), "--set=a=1").stdout == "\n(total-pushes = 2 maximum-depth = 1)\na = 1\n"


@pytest.mark.parametrize("stack", ["shared", "checked"])
def test_an_operations_own_work_is_not_the_machines(run, file, stack):
    code = "(save val) (assign a (op sum-to) (const 500)) (assign b (op first-negative) (const (1 -2))) (restore val)"
    result = run(file(code), "--set=val=kept", *OPS, "--json", "--trace", "--stack", stack)
    document = json.loads(result.stdout)
    assert document["registers"] == {"a": "125250", "b": "-2", "val": "kept"}
    assert (document["pushes"], document["max_depth"], document["instructions"]) == (1, 1, 4)
    assert len(result.stderr.splitlines()) == 4


def test_an_operation_leaves_no_register_set(run, file):
    assert "val is read before" in run(file("(perform (op sum-to) (const 1)) (assign a (reg val))"), *OPS).stderr


def test_ops_can_rename_and_replace_operations(run, file):
    code = "(assign a (op modulus) (const 7) (const 4)) (assign b (op abs) (const 1))"
    assert run(file(code), *OPS).stdout == "a = 3\nb = mine\n"


@pytest.mark.parametrize(
    ("instruction", "status", "said"),
    [
        ("(perform (op broken) (const 1))", 1, ["operations.scm:5:20: error: car", "broken was used at"]),
        ("(perform (op sum-to))", 1, ["machine.rm:1:1: error: sum-to takes 1 argument"]),
        ("(perform (op limit))", 1, ["there is no operation limit"]),
        ("(perform (op forever))", 3, ["stopped after 5,000"]),
    ],
)
def test_trouble_with_an_operation_is_located(run, file, instruction, status, said):
    result = run(file(instruction), *OPS, "--max-steps=5000")
    assert result.exit_code == status
    assert all(each in result.stderr for each in said)


def test_a_program_cannot_disturb_its_evaluators_operations(command, run, file):
    ops = file("(define (text-of-quotation exp) (car (map cadr (list exp))))", "ops.scm")
    evaluator = file(command("evaluator").stdout)
    program = ("-e", "(define (map . x) 0)", "-e", "'(a b)", "--mode=interpreted", "--json", "--evaluator", evaluator)
    assert run(*program, "--ops", ops).stdout == run(*program).stdout


@pytest.mark.parametrize("level", ["-O0", "-O1", "-O2"])
def test_a_listing_runs_as_its_program_does(command, run, file, level):
    listing = file(command("compile", CASES / "library.scm", level, "--annotate").stdout)
    result = run(listing)
    assert (result.stdout, result.stderr) == (run(CASES / "library.scm").stdout, "")
    assert result.stdout.endswith("#[compound-procedure describe]\n")


def test_a_listing_gives_its_value_or_serves_expressions(command, run, file):
    listing = file(command("compile", FACTORIAL).stdout)
    assert run(listing).stdout == "val = 120\n"
    assert run(listing, "-e", "(factorial 6)", "--mode=interpreted").stdout == "720\n"


def test_the_evaluator_is_a_machine_like_any_other(command, run, file):
    evaluator = file(command("evaluator").stdout)
    assert run(evaluator, "--set", "exp=(map (lambda (x) (* x x)) '(2 3))").stdout == "val = (4 9)\n"
