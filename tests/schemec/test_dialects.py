"""What a `#lang` line changes for each command. tests/conformance/racket has the languages themselves."""

import json
from pathlib import Path

import pytest

import schemec
from runtime.text.racket_names import for_racket_name
from toolchain.syntax.expander.modules.importing import is_built_in
from toolchain.syntax.expander.modules.racket_libraries import RACKETS_OWN, with_racket_meanings

COUNTER = """(define count 0)
(define (bump!) (set! count (+ count 1)))
(define (odd-only n) (if (odd? n) n))
(bump!)
(odd-only 2)
(list count (/ 1. 2))
"""


def file(name, text):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize(
    ("line", "printed"),
    [("", ""), ("#lang r5rs", ""), ("#lang planet neil/sicp", "(1 0.5)\n"), ("#lang scheme", "'(1 0.5)\n")],
)
def test_the_language_decides_what_run_prints(desk, line, printed):
    program = file("counter.rkt", f"{line}\n{COUNTER}")
    assert desk("run", program).output == printed
    assert json.loads(desk("run", program, "--json").output)["output"] == printed


@pytest.mark.parametrize("mode", ["interpreted", "mixed", "compiled"])
@pytest.mark.parametrize("language", ["sicp", "racket"])
def test_the_counts_are_the_books(language, mode):
    plain, other = (schemec.run(line + COUNTER, mode=mode) for line in ("", f"#lang {language}\n"))
    assert (other.pushes, other.max_depth, other.instructions) == (plain.pushes, plain.max_depth, plain.instructions)


@pytest.mark.parametrize(
    "options", [["--evaluator", "lazy"], ["--compiler", "left-to-right"], ["--memory", "mark-sweep"]]
)
def test_an_assignment_gives_void_whatever_runs_it(desk, options):
    assert desk("run", file("counter.rkt", "#lang sicp\n" + COUNTER), *options).output == "(1 0.5)\n"


def test_other_files_and_expressions_share_the_dialect_but_print_no_values(desk):
    file("loaded.scm", "(display (range 2)) 'unseen (newline)")
    files = file("first.scm", "(display .5) 'unseen"), file("main.rkt", '#lang racket\n(load "loaded.scm")')
    assert desk("run", *files, "-e", "(rest '(1 2.))", "-e", "(define x 1)").output == "0.5(0 1)\n'(2.0)\n"


def test_a_program_without_the_line_keeps_its_ways_beside_a_module(desk):
    file("module.rkt", "#lang racket\n(provide without)\n'unseen\n(define (without x) (remove x '(1 .5)))")
    main = file("main.scm", """(#%require "module.rkt") (display (list (without 1) (remove odd? '(1 2))))""")
    assert desk("run", main).output == "((.5) (2))"


def test_compare_shows_each_value_once(desk):
    program = file("counter.rkt", "#lang racket\n" + COUNTER)
    shown = desk("compare", program).output
    assert shown.count("(1 0.5)") == 1 and "=> '(1 0.5)" in shown and "ok" not in shown
    assert json.loads(desk("compare", program, "--json").output)["forms"][-1]["mixed"]["output"] == "'(1 0.5)\n"


def test_the_repl_goes_on_in_the_dialect_of_its_files(desk):
    program = file("counter.rkt", "#lang racket\n'first\n" + COUNTER)
    lines = desk("repl", program, stdin="(set! count 2)\n(range count)\n").stdout.splitlines()
    assert [line for line in lines if not line.startswith(";")] == ["'first", "'(1 0.5)", "'(0 1)"]


def test_a_language_can_be_chosen_at_the_prompt(desk):
    lines = desk("repl", stdin="(define x .5)\nx\n#lang sicp\n(set! x 4.)\nx\n").stdout.splitlines()
    assert [line for line in lines if not line.startswith(";")] == ["ok", ".5", "4.0"]


def test_compile_gives_the_books_code_in_every_dialect():
    listing = "(display (statements (compile '(if (rest a) (set! a 1)) 'val 'next)))"
    assert schemec.run("#lang racket\n" + listing).output == schemec.run(listing).output


def test_an_unknown_language_is_refused():
    error = schemec.run("#lang lazy\n(display 1)").error
    assert (error.message, error.line) == ("#lang lazy is not supported", 1)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("#lang racket\n(match 1)", "match is from Racket's library racket, but it is not one of the names"),
        ("#lang sicp\n(flatten 1)", "(#%require (only racket flatten)) brings it in"),
        ("#lang racket\n(check-true #t)", "(#%require (only rackunit check-true)) brings it in"),
        ("(regexp-replace* 1)", "regexp-replace* is from Racket's library racket"),
    ],
)
def test_an_unbound_name_that_is_rackets_says_so(desk, text, hint):
    program = file("program.rkt", text)
    assert hint in desk("run", program).stderr
    assert hint in desk("check", program).output


def test_errors_use_rackets_names():
    assert schemec.run("#lang racket\n(rest)").error.message == "rest takes 1 argument, but it was called with 0"
    assert schemec.run("#lang racket\n(unbox 1)").error.message == "unbox: argument 1 must be a box, but it is 1"


@pytest.mark.parametrize(
    "case", sorted((Path(__file__).parents[1] / "conformance/racket").glob("*.rkt")), ids=lambda p: p.stem
)
def test_check_knows_the_names(desk, case):
    assert "unbound" not in desk("check", case).output


def test_each_name_of_a_library_is_built_in_and_its_hint_says_so():
    for word in with_racket_meanings(" ".join(RACKETS_OWN.values())).split():
        name, _, other = word.partition("|")
        assert name in ("...", "_") or is_built_in(other or name), name
        assert "brings it in" in for_racket_name(name)[0], name


@pytest.mark.parametrize("level", [0, 2, 3])
def test_a_programs_own_trace_is_not_the_tracer(level):
    program = "(define m '(1 2)) (define (f) (trace m)) (define (trace matrix) (apply + matrix)) (f)"
    assert schemec.run(program, level=level).value == 3
