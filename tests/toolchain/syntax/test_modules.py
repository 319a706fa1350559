"""Modules in files, as each command sees them. What they mean is in `tests/conformance/language/`."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import schemec
from tests.folders import ROOT
from toolchain.syntax.expander.modules.importing import is_built_in
from toolchain.syntax.expander.modules.r7rs_libraries import LIBRARIES, SYNTACTIC_WORDS
from toolchain.syntax.expander.modules.racket_libraries import LIBRARIES as RACKET_LIBRARIES
from toolchain.syntax.expander.modules.racket_libraries import with_racket_meanings

FILES = Path(__file__).parent / "modules"
LANGUAGE = ROOT / "tests" / "conformance" / "language"
IMPORTS = ["(import (shapes square))", '(require "square.rkt")', '(#%require (only (file "square.rkt") area))']


@pytest.fixture
def program(tmp_path):
    shutil.copytree(FILES, tmp_path, dirs_exist_ok=True)

    def saved(text):
        (tmp_path / "main.scm").write_text(text)
        return tmp_path / "main.scm"

    return saved


@pytest.fixture
def racket():
    if not shutil.which("racket"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("racket is not installed")
    return lambda *arguments: subprocess.run(["racket", *arguments], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("importing", IMPORTS)
def test_every_command_sees_through_a_module(importing, program, command):
    path = program(f"{importing} (area 3)")
    assert [schemec.run(path, level=level).value for level in (0, 1, 2, 3)] == [9] * 4
    assert [command(each, path).exit_code for each in ("check", "compile", "report")] == [0, 0, 0]
    assert any(name.endswith("times") for name in schemec.call_graph(path))
    assert "wrong-argument-count" in command("check", program(f"{importing} (area 3 4)")).output


@pytest.mark.parametrize("importing", IMPORTS)
def test_a_private_name_is_unbound_and_the_hint_says_why(importing, program, command):
    path = program(f"{importing} (times 2 3)")
    error = schemec.run(path).error
    assert error.message == "unbound variable: times"
    assert "does not export it" in error.hints[0]
    assert "unbound variable: times" in command("check", path).output


@pytest.mark.parametrize("importing", IMPORTS)
def test_a_procedure_keeps_its_name_and_its_errors_their_place(importing, program):
    result = schemec.run(program(f"{importing} (display area) (area 'side)"))
    assert "area]" in result.output
    assert ":area" not in result.output
    assert (result.error.span.text, Path(result.error.file).stem) == (
        "(* a b)",
        "square" if "rkt" in importing else "times",
    )


@pytest.mark.parametrize("importing", IMPORTS)
def test_the_debugger_finds_a_modules_procedures(importing, program, command):
    typed = "break times\ncontinue\nprint a\nprint area\nquit\n"
    shown = command("debug", program(f"{importing} (area 37)"), stdin=typed).output
    assert ("error" in shown, "37" in shown, "area]" in shown) == (False, True, True)


def test_optimised_code_is_as_cheap_with_a_module_as_without(program):
    call = "(define (sum n) (if (= n 0) 0 (+ (area n) (sum (- n 1))))) (sum 50)"
    inside = schemec.run(program(f'(require "square.rkt") {call}'), level=2)
    outside = schemec.run(
        program(f"(define (times a b) (* a b)) (define (area side) (times side side)) {call}"), level=2
    )
    assert (inside.value, inside.pushes) == (outside.value, outside.pushes)


def test_a_library_does_not_see_the_programs_names(program):
    text = "(define x 1) (define-library (a) (export f) (begin (define (f) x))) (import (a)) (f)"
    error = schemec.run(program(text)).error
    assert (error.kind, "a module sees only" in error.hints[0]) == ("unbound", True)


def test_a_library_can_export_what_it_imports_under_another_name(program):
    text = "(define-library (a) (import (scheme base)) (export (rename car top) (rename if either))) (import (a))"
    assert schemec.run(program(f"{text} (define (car x) 0) (either #t (top '(5)) 6)")).value == 5


def test_an_exported_macro_can_assign_a_private_variable(program):
    body = "(define n 0) (define-syntax next! (syntax-rules () ((_) (begin (set! n (+ n 1)) n))))"
    text = f"(define-library (a) (export next!) (begin {body})) (import (a)) (define n 10) (next!) (list (next!) n)"
    assert schemec.run(program(text)).text == "(2 10)"


def test_cond_expand_finds_a_library_without_running_it(program):
    result = schemec.run(program("(cond-expand ((library (shapes noisy)) 1) (else 2))"))
    assert (result.value, result.output) == (1, "")


def test_check_looks_inside_libraries_and_tests_that_nothing_imports(program, command):
    found = command("check", program("(define-library (a) (begin (car))) (module+ test (cdr))")).output
    assert found.count("wrong-argument-count") == 2


def test_the_test_submodule_runs_when_it_is_required(program):
    text = '(define x 1) (module+ test (display x)) (module+ test (display "!"))'
    assert schemec.run(program(text)).output == ""
    assert schemec.run(program(f'{text} (require (submod "." test))')).output == "1!"


def test_a_module_can_use_the_procedures_and_macros_of_a_plain_file(program):
    result = schemec.run(program('(#%require "uses-plain.rkt" "plain.scm") (list (quadruple 1) (double 1))'))
    assert (result.text, result.output) == ("(4 2)", "plain")


def test_a_failed_import_can_be_tried_again(program, command):
    text = "(define-library (a) (export x) (begin (define x 1)))\n(import (only (a) y))\n(import (a))\n(+ x 41)\n"
    assert "42" in command("repl", stdin=text).output


def test_a_module_in_an_unknown_language_is_refused_by_name(program, tmp_path):
    (tmp_path / "typed.rkt").write_text("; A comment may come first.\n#lang typed/racket")
    assert schemec.run(program('(require "typed.rkt")')).error.span.text == "typed/racket"


def test_the_standard_libraries_have_all_of_the_standards_procedures():
    exported = {name for title, names in LIBRARIES.items() if "scheme" in title for name in names.split()}
    assert set((LANGUAGE / "r7rs-procedures.txt").read_text().split()) <= exported
    assert {name for name in exported if not is_built_in(name)} == set(SYNTACTIC_WORDS)


def test_racket_has_the_names_that_its_table_lists(racket):
    libraries = [name for name in RACKET_LIBRARIES if name != "sicp"]  # which is a package that Racket comes without
    for library in map(with_racket_meanings, RACKET_LIBRARIES.values()):
        assert all(is_built_in(word.split("|")[-1]) or word in SYNTACTIC_WORDS for word in library.split())
    names = {
        name: " ".join(word.split("|")[0] for word in RACKET_LIBRARIES[name].split() if word != "_")
        for name in libraries
    }
    requirements = " ".join(f"(prefix-in {at}: (only-in {name} {names[name]}))" for at, name in enumerate(libraries))
    assert racket("-l", "racket/base", "-e", f'(require {requirements}) (display "all there")') == "all there"


def test_racket_prints_the_same_for_its_modules(racket):
    assert racket(LANGUAGE / "racket-modules.scm") == (LANGUAGE / "racket-modules.out").read_text()
