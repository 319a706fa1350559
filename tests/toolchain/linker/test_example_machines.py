"""The machines in programs/machines give the book's results and counts."""

import json
import math

import pytest

import schemec
from tests.folders import ROOT

MACHINES = ROOT / "programs/machines"
RESULTS = {
    "gcd": ("a=206;b=40", "a", "2"),
    "gcd-subtraction": ("a=206;b=40", "a", "2"),
    "factorial": ("n=20", "val", "2432902008176640000"),
    "factorial-iterative": ("n=20", "product", "2432902008176640000"),
    "fibonacci": ("n=10", "val", "55"),
    "expt": ("b=2/3;n=3", "val", "8/27"),
    "expt-iterative": ("b=2;n=10", "product", "1024"),
    "sqrt": ("x=9", "guess", "3.00009155413138"),
    "count-leaves": ("tree=((1 2) (3 (4 . 5)) ())", "val", "5"),
    "append": ("x=(a b);y='(c d)", "val", "(a b c d)"),
    "append-in-place": ("x=(a b);y=(c d)", "x", "(a b c d)"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_machine_leaves_its_result(run, name):
    inputs, register, expected = RESULTS[name]
    result = run(MACHINES / f"{name}.rm", "--json", *(f"--set={each}" for each in inputs.split(";")))
    assert (result.exit_code, result.stderr) == (0, "")
    assert json.loads(result.stdout)["registers"][register] == expected


def test_every_machine_is_run_here():
    others = {"gcd-loop", "sum-of-roots", "read-compile-execute-print"}
    evaluators = {path.stem for path in MACHINES.glob("*.rm") if "(extends " in path.read_text()}
    assert {path.stem for path in MACHINES.glob("*.rm")} == {*RESULTS, *others, *evaluators}


def test_recursive_factorial_pushes_twice_for_each_call(engine):
    machine = schemec.Machine(MACHINES / "factorial.rm", engine=engine)
    for n in (1, 2, 5, 500):
        result = machine.run(n=n)
        assert (result.value, result.pushes, result.max_depth) == (math.factorial(n), 2 * n - 2, 2 * n - 2)


@pytest.mark.parametrize(("n", "instructions"), [(10, 2029), (20, 251_740)])
def test_fibonacci_executes_the_books_number_of_instructions(engine, n, instructions):
    assert schemec.Machine(MACHINES / "fibonacci.rm", engine=engine).run(n=n).instructions == instructions


def test_the_sum_of_roots(engine):
    result = schemec.Machine(MACHINES / "sum-of-roots.rm", engine=engine).run(n=50)
    assert result.value == pytest.approx(sum(map(math.sqrt, range(51))))


@pytest.mark.parametrize("stdin", ["206 40\n1071 462\n", "206 40 1071 462 5"])
def test_a_read_loop_stops_at_the_end_of_input(run, stdin):
    result = run(MACHINES / "gcd-loop.rm", stdin=stdin)
    assert (result.exit_code, result.stderr) == (0, "")
    assert result.stdout.startswith("2\n21\na = ")


def test_the_compiling_loop_keeps_definitions_and_gives_compiled_counts(run):
    program = "(define (factorial n) (if (= n 1) 1 (* (factorial (- n 1)) n))) (factorial 5) (map factorial '(3 4))"
    result = run(MACHINES / "read-compile-execute-print.rm", stdin=program)
    assert result.exit_code == 0
    assert "(total-pushes = 26 maximum-depth = 14)\n;;; Value:\n120\n" in result.stdout
    assert result.stdout.endswith("(6 24)\n\n;;; Input:\n")


@pytest.mark.parametrize("mistake", ["(car 1)", "(undefined)", "(if)", ")", "(raise 'thing)"])
def test_the_compiling_loop_goes_on_after_errors(run, mistake):
    result = run(MACHINES / "read-compile-execute-print.rm", stdin=f"(define x 6) {mistake}\n{mistake}\n(* x 7)")
    assert (result.exit_code, result.stdout.count(";;; Error:")) == (0, 2)
    assert result.stdout.endswith("42\n\n;;; Input:\n")
