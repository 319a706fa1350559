"""The compiler in Scheme makes the code of -O0, and its built-in variants keep the meaning of programs."""

import os
import shutil
import subprocess
import sys
from unittest.mock import patch

import pytest
from hypothesis import Phase, given, settings

import schemec
from runtime.data.values import symbol
from runtime.machine.instructions import Restore, Save
from schemec.api.sources import program_of
from tests.folders import PROGRAMS, ROOT
from tests.generated_programs import programs
from toolchain.compiler.choice import ChosenCompiler
from toolchain.linker.session import load_compiler
from toolchain.linker.settings import Settings
from toolchain.linker.whole_programs import compile_program
from toolchain.reports.listing import listing
from toolchain.syntax.loading import COMPILERS, compiler_source

STANDARD = compiler_source("standard")
LANGUAGE = sorted((ROOT / "tests/conformance/language").glob("*.scm"))
FACTORIAL = PROGRAMS / "factorial.scm"


def places(program):
    """A save is left out: Python's has the place of the code that makes it needed, and Scheme's that of its form."""
    return [str(each.span) for each in program.code.statements() if not isinstance(each, Save | Restore)]


@pytest.fixture(scope="module")
def assert_same_code():
    """Checks that the listings are equal, and so are the places of the instructions and the names of the procedures."""
    unchanged = ChosenCompiler("standard", compiler_source("syntax"), sys.stderr)
    in_scheme = load_compiler(Settings(compiler=unchanged))

    def check(program):
        in_scheme.host.globals.cell(symbol("label-counter")).value = 0
        in_scheme.procedures.clear()
        forms = program_of(program).forms
        expected = compile_program(forms)
        with patch("toolchain.linker.whole_programs.load_compiler", return_value=in_scheme):
            found = compile_program(forms, compiler=unchanged)
        assert listing(found.code) == listing(expected.code)
        assert places(found) == places(expected)
        names = [{each.entry: each.form.name for each in compiled.procedures} for compiled in (found, expected)]
        assert names[0] == names[1]

    return check


@pytest.mark.parametrize("path", [*sorted(PROGRAMS.glob("*.scm")), *LANGUAGE], ids=lambda path: path.stem)
def test_an_example_or_a_language_case_gets_the_code_of_level_0(assert_same_code, path):
    assert_same_code(path)


@settings(max_examples=settings().max_examples // 5)
@given(programs())
def test_a_generated_program_gets_the_code_of_level_0(assert_same_code, program):
    assert_same_code(program)


def test_variables_may_have_the_names_of_keywords(assert_same_code):
    assert_same_code("(define (f if quote cond when) (if (quote 1) (cond 2) (when 3)))  (define (lambda x) (lambda x))")


def test_it_compiles_itself(command, file):
    printed = file(command("compiler").stdout, "compiler.scm")
    itself = file(command("compile", printed, "--compiler", printed).stdout, "compiler.rm")
    assert itself.read_text() == command("compile", printed).stdout
    # The compiled compiler makes the same code again.
    call = "(statements (compile '(define (f n) (if (= n 1) 1 (* (f (- n 1)) n))) 'val 'next))"
    assert command("run", itself, "-e", call).stdout == command("run", "-e", call).stdout != ""


@pytest.mark.parametrize(("target", "linkage"), [("val", "return"), ("proc", "next"), ("proc", "there"), ("val", "on")])
def test_every_target_and_linkage(target, linkage, file):
    printed = file(STANDARD.text, "compiler.scm")
    program, options = "(if (f) (g 1 2) (lambda () 3))", {"target": target, "linkage": linkage}
    assert str(schemec.compile(program, compiler=printed, **options)) == str(schemec.compile(program, **options))


@pytest.mark.skipif(not shutil.which("mit-scheme") and not os.environ.get("CI"), reason="needs mit-scheme")
def test_mit_scheme_runs_it_too(file):
    call = "(write (statements (compile '(define (f n) (cond ((= n 1) 1) (else (* (f (- n 1)) n)))) 'val 'next)))"
    program = file(f"{STANDARD.text} {call} (exit)", "compiler.scm")
    done = subprocess.run(["mit-scheme", "--quiet", "--load", program], input="", capture_output=True, text=True)
    assert done.stdout.strip() == schemec.run(call).output


@pytest.mark.parametrize("name", COMPILERS)
def test_a_printed_compiler_is_the_built_in_one(name, command, file):
    printed = file(command("compiler", name).stdout, "mine.scm")
    done = command("compile", FACTORIAL, "--compiler", printed)
    assert (done.stdout, done.stderr) == (command("compile", FACTORIAL, "--compiler", name).stdout, "")


@pytest.mark.parametrize(
    ("name", "counts"), [("left-to-right", (26, 14)), ("save-everything", (166, 18)), ("open-coding", (8, 8))]
)
def test_the_counts_of_a_variant(name, counts):
    result = schemec.run(FACTORIAL, compiler=name, stack="checked")
    assert (result.text, result.pushes, result.max_depth) == ("120", *counts)


def meaning(*program, **options):
    result = schemec.run(*program, **options)
    return result.text, result.output, result.error and str(result.error)


# Each example loads three compilers, and shrinking a failure would load them many times.
@settings(max_examples=settings().max_examples // 33, phases=[Phase.generate])
@given(programs())
def test_the_variants_keep_the_meaning_of_a_generated_program(program):
    assert meaning(program, compiler="left-to-right") == meaning(program, mode="interpreted")
    assert meaning(program, compiler="save-everything") == meaning(program, compiler="open-coding") == meaning(program)


@pytest.mark.parametrize(
    ("program", "value"),
    [
        ("((lambda (+ a) (+ a 2)) * 5)", "10"),
        ("((lambda + (apply (car +) '(2 3))) *)", "6"),
        ("(define (f) (define (- a b) 'mine) (- 1 2)) (list (f) (- 1 2))", "(mine -1)"),
        ("(define (+ a b) 'mine) (+ 1 2)", "mine"),
        ("(begin (set! + *) (+ 2 3))", "6"),
        ("(list (+) (- 1) (- 10 2 3) (= 1 1 2) (* 2 (+ 1 2 3) ((lambda () (+ 2 2)))))", "(0 -1 5 #f 48)"),
    ],
)
def test_open_coding_leaves_alone_what_is_not_the_primitive(program, value):
    assert schemec.run(program, compiler="open-coding").text == value


def test_the_unassigned_object_can_be_compiled():
    program = "(define (f) (letrec ((a b) (b 1)) a)) (define (g) (let ((x #!unassigned)) x))"
    for call in ("(f)", "(g)"):
        assert schemec.run(program, call, compiler="left-to-right").error.kind == "unassigned"
