"""`schemec growth`, run as a user runs it."""

import json
import os
import sys
from shlex import split
from xml.etree import ElementTree

import pexpect
import pytest
from click.testing import CliRunner

from schemec import run
from schemec.cli import schemec
from tests.folders import ROOT

HERE = "tests/toolchain/measuring/growth"
SHAPES = f"{HERE}/shapes.scm"


@pytest.fixture(autouse=True)
def at_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


def growth(arguments, stdin=""):
    return CliRunner().invoke(schemec, ["growth", *split(arguments)], input=stdin, catch_exceptions=False)


def document(arguments, stdin=""):
    return json.loads(growth(f"{arguments} --json", stdin).stdout)


def lines(done):
    return [" ".join(line.split()) for line in done.stdout.splitlines()]


def test_the_books_formulas_for_recursive_factorial():
    found = document("programs/factorial.scm '(factorial n)' --n 1..6")
    assert found["formulas"]["interpreted"] == {
        "pushes": "32*n - 16",
        "max_depth": "5*n + 3",
        "instructions": "314*n - 142",
    }
    assert found["formulas"]["mixed"]["pushes"] == "6*n + 1"
    assert found["holds_from"]["mixed"] == {"pushes": 1, "max_depth": 2, "instructions": 1}
    assert found["points"][4]["n"] == 5
    assert found["points"][4]["interpreted"] == {"pushes": 144, "max_depth": 28, "instructions": 1428}
    assert (found["schema"], found["error"]) == (1, None)


def test_the_books_formulas_for_iterative_factorial():
    formulas = document("programs/factorial-iterative.scm --n 1..6")["formulas"]["interpreted"]
    assert (formulas["pushes"], formulas["max_depth"]) == ("35*n + 29", "10")


def test_the_books_formulas_for_fibonacci():
    formulas = document("programs/fibonacci.scm --n 2..8")["formulas"]
    assert formulas["interpreted"]["pushes"] == "56*Fib(n+1) - 40"
    assert formulas["mixed"]["pushes"] == "10*Fib(n+1) - 3"


def test_ratios_with_optimised_code_and_a_machine_beside():
    done = growth("programs/factorial.scm --n 1..8 -O2 --machine programs/machines/factorial.rm")
    assert (done.exit_code, done.stderr) == (0, "")
    assert "(factorial n) for n = 1..8" in lines(done)
    assert "mixed 6*n + 1 3*n - 1 (n >= 2) 47*n + 32" in lines(done)
    assert "machine / interpreted 0.058 -> 1/16 0.326 -> 2/5 0.035 -> 11/314" in lines(done)
    assert any(line.startswith("compiled -O2 / compiled") for line in lines(done))


def test_a_machine_takes_n_in_a_register():
    assert document("programs/machines/expt.rm --set b=2 --n 0..5")["formulas"] == {
        "machine": {"pushes": "n", "max_depth": "n", "instructions": "9*n + 5"}
    }
    formulas = document("programs/machines/expt.rm --register b --set n=3")["formulas"]
    assert formulas["machine"]["pushes"] == "3"


def test_a_last_e_can_be_the_expression():
    found = document("programs/factorial.scm -e '(define (f n) (factorial n))' -e '(f (* 2 n))' --mode compiled")
    assert list(found["formulas"]) == ["compiled"]
    assert found["formulas"]["compiled"]["pushes"].startswith("12*n")


def test_a_program_may_come_from_standard_input_and_end_with_exit():
    found = document("- --n 1..4", stdin="(define (f k) k) (display (f 1)) (exit)")
    assert found["formulas"]["compiled"]["pushes"] == "0"


def test_the_example_calls_of_a_program_without_state_are_not_run():
    found = document("programs/fibonacci.scm --max-steps 5000")
    assert (len(found["points"]), found["error"]["n"]) == (5, 6)


def test_every_point_gets_the_same_input():
    found = document("programs/factorial.scm '(factorial (+ n (read)))' --mode compiled --n 1..4", stdin="3 9 27")
    assert found["formulas"]["compiled"]["pushes"].startswith("6*n")


def test_it_says_when_it_finds_none_and_when_a_wider_range_might_help():
    few, logarithm = growth("programs/factorial.scm --n 1..2"), growth(f"{SHAPES} '(fast-expt 2 n)' --n 1..20")
    assert "interpreted none found none found none found" in lines(few)
    assert "interpreted none found none found none found" in lines(logarithm)
    assert "wider range" in " ".join(lines(few))
    assert "wider range" not in " ".join(lines(logarithm))


@pytest.mark.parametrize(("call", "start"), [("(triangle n)", "2*n^2"), ("(by-twos n)", "2*n + (-1)^n")])
def test_other_shapes(call, start):
    assert document(f"{SHAPES} '{call}' --mode compiled")["formulas"]["compiled"]["pushes"].startswith(start)


def test_an_error_has_its_place_and_its_n_and_earlier_points_are_kept():
    done = growth(f"{SHAPES} '(fails-at-six n)'")
    assert done.exit_code == 1
    assert done.stderr.startswith(f"{SHAPES}:15:15: error:")
    assert "at n = 6" in done.stderr
    assert "for n = 1..5" in done.stdout
    assert "noise" not in done.stdout
    found = document(f"{SHAPES} '(fails-at-six n)'")
    assert (len(found["points"]), found["error"]["n"], found["error"]["line"]) == (5, 6, 15)


@pytest.mark.parametrize(("limit", "n"), [("--max-steps 2000", 7), ("--max-stack 40", 8)])
def test_a_limit_applies_to_each_point(limit, n):
    done = growth(f"programs/factorial.scm {limit}")
    assert done.exit_code == 3
    assert f"(interpreted, at n = {n})" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("", 2, "nothing to measure"),
        ("programs/factorial.scm --n 5", 2, "such as 1..10"),
        ("programs/factorial.scm --n 9..1", 2, "did you mean 1..9"),
        ("programs/factorial.scm -o plot.png", 2, ".svg or .html"),
        ("programs/factorial.scm --set a=1", 2, "only a machine has registers"),
        ("programs/factorial.scm --machine programs/gcd.scm", 2, "needs register code"),
        (SHAPES, 2, "'(triangle n)' or '(by-twos n)'"),
        ("programs/factorial.scm factorial", 1, "'(factorial n)'"),
        ("programs/factorial.scm '(factorial 5)'", 1, "does not use n"),
        ("programs/factorial.scm '(factorial n'", 1, "EXPR:1:1: error"),
        ("programs/factorial.scm 'factorial n'", 1, "needs parentheses"),
        ("programs/factorial.scm '(factorail n)'", 1, "did you mean factorial"),
        ("programs/factorial.scm '(set! n 1)'", 1, "cannot be assigned"),
        ("programs/factorial.scm missing.scm", 1, "missing.scm"),
        ("programs/factorial.scm --n 0..5 --max-stack 100", 3, "--n 1..10"),
        ("-e '(define (f items) (car items))'", 1, "this was measuring (f n)"),
        ("programs/machines/gcd.rm", 1, "--register REG"),
        ("programs/machines/expt.rm", 1, "--set b=VALUE"),
        ("programs/machines/expt.rm --set n=1", 2, "--n gives"),
        ("programs/machines/expt.rm '(f n)'", 2, "takes no expression"),
        ("programs/machines/expt.rm --register continue", 1, "sets continue itself"),
        (f"{HERE}/reads-n.scm", 1, "reads-n.scm::prompts"),
        (f"{HERE}/reads-n.scm::promts", 1, "did you mean prompts"),
        (f"{HERE}/reads-n.scm::never-asks", 1, "sets n itself"),
        (f"{HERE}/reads-n.scm::reads-two", 1, "--set b=VALUE"),
        (f"{HERE}/driven.scm -O1", 2, "only the program's machine is measured"),
        (f"{HERE}/foreign-listing.rm '(id n)' -O1", 2, "compiled already"),
    ],
)
def test_a_mistake_says_what_to_do(arguments, status, message):
    done = growth(arguments)
    assert done.exit_code == status
    assert message in done.stderr


def test_plots_are_logarithmic_where_growth_is_exponential(tmp_path):
    growth(f"programs/machines/fibonacci.rm -o {tmp_path}/plot.svg")
    texts = {each.text for each in ElementTree.parse(tmp_path / "plot.svg").findall(".//{*}text")}
    assert {"pushes (log scale)", "max depth", "4*Fib(n+1) - 4"} <= texts


def test_the_page_has_the_plots_and_the_tables(tmp_path):
    growth(f"""programs/factorial.scm '(begin "</pre><script>" (factorial n))' -o {tmp_path}/plot.html""")
    page = (tmp_path / "plot.html").read_text()
    assert "<svg" in page
    assert "mixed / interpreted" in page
    assert "<script" not in page


def test_a_long_run_shows_progress_and_an_interrupt_shows_what_was_measured():
    environment = {key: value for key, value in os.environ.items() if key != "NO_COLOR"} | {"TERM": "xterm"}
    arguments = ["-m", "schemec", "growth", SHAPES, "(stalls-at-six n)"]
    terminal = pexpect.spawn(sys.executable, arguments, env=environment, encoding="utf-8", timeout=60)
    terminal.expect(r"n = 6, compiled: [\d,]+ instructions")
    terminal.sendintr()
    terminal.expect(r"for n = 1\.\.5.*interrupted.*formulas")
    terminal.expect(pexpect.EOF)
    terminal.close()
    assert terminal.exitstatus == 130


def pushes(arguments, stdin=""):
    return {name: each["pushes"] for name, each in document(arguments, stdin)["formulas"].items()}


def test_mixed_mode_is_optimised_when_it_is_asked_for():
    assert "mixed -O1 2*n + 3 2*n - 2 (n >= 3) 26*n + 44" in lines(growth("programs/factorial.scm -O1 --mode mixed"))
    assert pushes("programs/factorial.scm -O1 --mode mixed") == {"mixed": "6*n + 1", "optimised": "2*n + 3"}
    both = pushes("programs/factorial.scm -O1 --mode mixed --mode compiled")
    assert (both["optimised_mixed"], both["optimised"]) == ("2*n + 3", "2*n - 2")


@pytest.mark.parametrize("level", [1, 2, 3])
def test_optimised_mixed_mode_counts_what_run_counts(level):
    point = document(f"programs/fibonacci.scm '(fib n)' -O{level} --mode mixed --n 6..6")["points"][0]
    assert (
        point["optimised"]["pushes"]
        == run(
            "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 6)", mode="mixed", level=level
        ).pushes
    )


@pytest.mark.parametrize(
    "machine",
    [
        "initializes-first",
        "initializes-first --memory stop-and-copy",
        "reads-first",
        "initializes-last",
        "prompts",
        "reads-two --set b=2",
    ],
)
def test_one_round_of_a_machine_that_reads_n_is_measured(machine):
    formulas = document(f"{HERE}/reads-n.scm::{machine} --n 1..5", stdin="7\n8\n")["formulas"]["machine"]
    assert (formulas["pushes"], formulas["max_depth"]) == ("2*n - 2", "2*n - 2")


def test_a_machine_reads_its_other_inputs_from_standard_input():
    assert pushes(f"{HERE}/reads-n.scm::reads-two --n 1..5", stdin="2 9\n") == {"machine": "2*n - 2"}


def test_a_machine_in_register_code_may_read_n():
    loop = "(assign n (op read)) down (test (op =) (reg n) (const 0)) (branch (label end))"
    loop += " (save n) (assign n (op -) (reg n) (const 1)) (goto (label down)) end"
    assert pushes(f"-e '{loop}'") == {"machine": "n"}


def test_a_run_cannot_change_the_constants_of_the_next():
    machine = "(assign x (const (#f))) (test (op car) (reg x)) (branch (label end))"
    machine += " (save n) (perform (op set-car!) (reg x) (const #t)) end"
    assert [point["machine"]["pushes"] for point in document(f"-e '{machine}' --n 1..3")["points"]] == [1, 1, 1]


def test_a_machine_is_measured_and_not_the_procedures_that_serve_it():
    assert pushes(f"{HERE}/driven.scm --n 1..5") == {"machine": "n"}
    assert pushes(f"{HERE}/driven.scm --machine {HERE}/driven.scm --n 1..5") == {"machine": "n"}
    assert "its own stack, which is not counted" in growth(f"{HERE}/driven.scm '(try n)' --n 1..1").stderr


def test_a_machine_that_needs_more_is_left_out_with_a_note():
    done = growth(f"{HERE}/two-inputs.scm --mode compiled --json")
    assert list(json.loads(done.stdout)["formulas"]) == ["compiled"]
    assert "two-inputs.scm::power-machine" in done.stderr
    assert pushes(f"{HERE}/two-inputs.scm --mode compiled --set b=2")["machine"] == "0"


@pytest.mark.parametrize(
    "arguments",
    ["{0}", "{0} --machine {0}", "{0} '(factorial n)' --machine {0}::factorial-machine", "{0}::1 '(factorial n)'"],
)
def test_exercise_5_45(arguments):
    done = growth(arguments.format("programs/exercises/5.45.scm") + " --n 1..6")
    assert (done.exit_code, done.stderr) == (0, "")
    assert "mixed / interpreted 0.210 -> 3/16 0.515 -> 3/5 0.180 -> 47/314" in lines(done)
    assert any(line.startswith("machine / interpreted 0.057 -> 1/16 0.303 -> 2/5") for line in lines(done))


def test_exercise_5_46():
    found = pushes("programs/exercises/5.46.scm --n 2..8")
    assert [found[name] for name in ("interpreted", "mixed", "machine")] == [
        "56*Fib(n+1) - 40",
        "10*Fib(n+1) - 3",
        "3*Fib(n+1) - 3",
    ]


@pytest.mark.parametrize(("exercise", "values"), [("5.45", "(120 120)"), ("5.46", "(8 8)")])
def test_the_procedure_and_the_machine_of_an_exercise_agree(exercise, values):
    assert run(ROOT / f"programs/exercises/{exercise}.scm").text == values


def test_a_listing_counts_as_the_program_that_it_came_from(tmp_path):
    listing = tmp_path / "factorial.rm"
    CliRunner().invoke(schemec, ["compile", "programs/factorial.scm", "-o", str(listing)])
    expected = {"mixed": "6*n + 1", "compiled": "6*n - 4"}
    assert pushes(f"{listing} '(factorial n)' --n 1..5") == pushes(f"{listing} --n 1..5") == expected
    assert pushes(f"programs/factorial.scm --machine {listing} --n 1..5")["machine"] == "6*n + 1"


def test_a_listing_may_come_from_any_compiler():
    assert pushes(f"{HERE}/foreign-listing.rm '(id n)'") == {"mixed": "5", "compiled": "0"}
    assert pushes(f"{HERE}/foreign-listing.rm -e '(define (f x) (id x))' -e '(f n)' --mode mixed") == {"mixed": "5"}


def test_a_changed_compiler_is_a_row_beside_the_books():
    done = growth("programs/factorial.scm --compiler open-coding --mode compiled --n 1..5")
    assert (done.exit_code, done.stderr) == (0, "")
    assert "compiled open-coding 2*n - 2 2*n - 2 26*n - 10" in lines(done)
    assert any(line.startswith("compiled open-coding / compiled") for line in lines(done))
    found = pushes("programs/factorial.scm --compiler open-coding -O1 --mode mixed --n 1..5")
    assert found == {"mixed": "6*n + 1", "changed": "2*n + 3", "optimised": "2*n + 3"}


def test_a_changed_compilers_wrong_value_is_pointed_out():
    done = growth(f"-e '(* n 2)' --compiler {HERE}/wrong-compiler.scm --n 1..2")
    assert "wrong-compiler.scm gives 6, but interpreted gives 2" in done.stderr
