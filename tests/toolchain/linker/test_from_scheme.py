"""Chapter 5's own procedures, in Scheme programs."""

import subprocess
import sys
from pathlib import Path

import pytest

import schemec

CASES = Path(__file__).parent / "cases"
MACHINE = "(define m (make-machine '(a) '() '(here (assign a (const 1)))))"


@pytest.mark.parametrize("mode", ["compiled", "interpreted"])
@pytest.mark.parametrize("expected", sorted(CASES.glob("*.out")), ids=lambda path: path.stem)
def test_a_program_prints_what_is_expected(engine, mode, expected):
    result = schemec.run(expected.with_suffix(".scm"), mode=mode, engine=engine)
    assert (result.error, result.output) == (None, expected.read_text())


def test_all_modes_agree_on_a_machine(engine):
    compared = schemec.compare(CASES / "halving.scm", engine=engine, level=2)
    assert (compared.agree, compared.compiled.output) == (True, "6")


@pytest.mark.parametrize(
    ("form", "said"),
    [
        ("(make-machine '())", "takes 2 to 3 arguments"),
        ("(make-machine '(1) '() '())", "a list of register names"),
        ("(make-machine '() 'text)", "a controller"),
        ("(make-machine '((rem remainder)) '())", "(list 'rem remainder)"),
        ("(make-machine (list +) '())", "a name and a procedure"),
        ("(start 5)", "start: argument 1 must be a procedure"),
        ("(get-register-contents m 'b)", "the machine has no register b"),
        ("(set-register-contents! m 5 5)", "must be a symbol"),
        ("(m 'trace-of)", "did you mean trace-off?"),
        ("((m 'stack) 'pop)", "the stack is empty"),
        ("(set-breakpoint m 'her 1)", "did you mean here?"),
        ("(set-breakpoint m 'here 2)", "from 1 to 1"),
        ("(cancel-breakpoint m 'here 1)", "no breakpoint"),
        ("(start (make-machine '() (list (list 'goto '(reg a)))))", "in the controller, at (goto (reg a))"),
        ("(compile 1 'proc 'return)", "the target must be val"),
    ],
)
def test_a_misuse_is_explained_where_it_is(form, said):
    error = schemec.run(f"{MACHINE}\n{form}").error
    assert error.line == 2
    assert said in "\n".join([error.message, *error.hints])


def test_errors_point_into_a_quoted_controller(engine):
    text = "(define text '((assign a (const 1))\n  (restore a)))\n(start (make-machine '() text))"
    error = schemec.run(text, engine=engine).error
    assert (error.line, error.column) == (2, 3)
    error = schemec.run("(make-machine '() '((goto (label a))\n(asign a (const 1))))").error
    assert [each.line for each in (error, *error.others)] == [1, 2]


def test_a_machine_has_the_runs_stack_discipline(engine):
    text = "(start (make-machine '() '((save y) (save x) (restore y))))"
    assert schemec.run(text, engine=engine).text == "done"
    assert "saved from x" in schemec.run(text, engine=engine, stack="checked").error.message


def test_a_machine_that_reads_stops_at_the_end_of_input(engine):
    loop = "(loop (assign a (op read)) (perform (op print) (reg a)) (goto (label loop)))"
    result = schemec.run(f"(start (make-machine (list (list 'read read)) '{loop}))", stdin="1 (2)", engine=engine)
    assert (result.text, result.output) == ("done", "1\n(2)\n")


def test_compile_and_go_gives_the_books_transcript(engine):
    text = "(compile-and-go '(define (factorial n) (if (= n 1) 1 (* (factorial (- n 1)) n)))) (factorial 3)"
    result = schemec.run(text, stdin="(factorial 5)", engine=engine)
    assert "(total-pushes = 0 maximum-depth = 0)\n;;; EC-Eval value:\nok\n" in result.output
    assert "(total-pushes = 31 maximum-depth = 14)\n;;; EC-Eval value:\n120\n" in result.output
    assert result.value == 6


def test_compile_and_run_makes_compiled_procedures_for_the_evaluator(engine):
    text = "(compile-and-run '(define (factorial n) (if (= n 1) 1 (* (factorial (- n 1)) n)))) (factorial 5)"
    last = schemec.compare(text, engine=engine).forms[-1]["interpreted"]
    assert (last.value, last.pushes, last.max_depth) == (120, 31, 14)


def test_the_books_files_are_built_in_unless_they_are_there(command, file):
    program = file('(load "ch5-regsim.scm") (display (procedure? make-machine))', "program.scm")
    result = command("run", program)
    assert (result.exit_code, result.stdout) == (0, "#t")
    assert "built in" in result.stderr
    file("(define make-machine 'mine)", "ch5-regsim.scm")
    result = command("run", program)
    assert (result.stdout, result.stderr) == ("#f", "")


def test_a_program_without_machines_does_not_import_them():
    script = "import sys, schemec; schemec.run('(+ 1 2)'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {"toolchain.linker.make_machine", "toolchain.notations.controllers"}.isdisjoint(modules)
