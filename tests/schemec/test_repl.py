"""`schemec repl`, from a pipe and on a pseudo-terminal."""

from functools import partial

import pytest
from click.testing import CliRunner

from schemec.cli import schemec
from tests.folders import ROOT
from tests.schemec.terminals import ENTER, UP
from toolchain.interactive.repl.nesting import Nesting

FACTORIAL = str(ROOT / "programs/factorial.scm")


def piped(text, *arguments):
    return CliRunner().invoke(schemec, ["repl", *arguments], input=text, catch_exceptions=False)


def values(text, *arguments):
    return [line for line in piped(text, *arguments).stdout.splitlines() if not line.startswith(";")]


def test_files_are_compiled_and_the_prompt_interprets():
    assert piped("(factorial 5)", FACTORIAL).stdout.endswith("120\n; pushes 31, max depth 14, instructions 267\n")


def test_modes_can_be_switched_with_definitions_intact():
    result = piped(",mode compiled\n(factorial 5)\n", FACTORIAL)
    assert result.stdout.endswith("; mode compiled\n120\n; pushes 26, max depth 14, instructions 213\n")


def test_an_error_has_its_line_in_the_input_and_loses_nothing():
    result = piped("(define (f x)\n  (car x))\n\n(f 1)\n(f '(2))\n")
    assert result.stderr.startswith("<stdin>:2:3: error: car: argument 1 must be a pair")
    assert "\n2\n" in result.stdout and result.exit_code == 0


def test_an_error_in_a_file_keeps_the_definitions_before_it(tmp_path):
    (tmp_path / "a.scm").write_text("(define a 1) (car a) (set! a 2)")
    assert values("a", str(tmp_path / "a.scm")) == ["1"]


def test_nothing_of_a_malformed_form_is_evaluated():
    assert values("(a . b c\n (display 1))\n2\n") == ["2"]


def test_an_unfinished_form_at_the_end_is_an_error():
    result = piped("1\n(+ 1\n")
    assert result.exit_code == 1 and result.stderr.startswith("<stdin>:2:1: error: this ( is never closed")


def test_the_program_and_the_prompt_share_the_input():
    assert values("(read) a\n(read-line)\nsome text\n(read)\n(b\nc) (+ 1\n2)\n") == ["a", '"some text"', "(b c)", "3"]


def test_a_redefined_name_is_seen_by_optimised_code():
    assert values("(define (f) 1) (define (g) (f)) (g) (define (f) 2) (g)", "-O2", "--mode", "compiled")[-1] == "2"


def test_each_form_has_the_whole_allowance_of_steps():
    result = piped("(let loop () (loop))\n(+ 1 2)\n", "--max-steps", "1000")
    assert "--max-steps" in result.stderr and result.stdout.startswith("3\n")


def test_exit_gives_its_status():
    result = piped("(exit 7)\n(display 1)\n")
    assert (result.exit_code, result.stdout) == (7, "")


def test_a_listing_is_the_compilers_and_runs_nothing():
    form = "(define (when x) x)"
    compiled = CliRunner().invoke(schemec, ["compile", "-e", form]).stdout.splitlines()
    assert values(f",listing {form}\n(when #t 5)\n") == [*compiled[2:], "5"]
    assert values(f"{form}\n,l\n1\n,l when\n") == ["ok", *compiled[2:], "1", *compiled[2:]]


def test_statistics_can_be_hidden():
    assert piped(",stats off\n1\n,quit\n2\n").stdout == "; statistics off\n1\n"


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        (",hlep", "did you mean ,help?"),
        (",mode fast", "choose from interpreted mixed compiled"),
        (",help me", "this is too much for ,help"),
        (",listing", "nothing has been evaluated yet"),
        (",listing (if)", "<stdin>:1:10: error: "),
    ],
)
def test_a_wrong_command_is_explained(line, complaint):
    result = piped(f"{line}\n1\n")
    assert complaint in result.stderr and result.stdout.startswith("1\n")


@pytest.mark.parametrize("text", ["(a", "(a #\\)", '"a)', "#| (a) ", "'", "(a ; )", "|a", "#;"])
def test_unfinished_text_waits_for_more(text):
    assert not Nesting(text).is_complete


@pytest.mark.parametrize("text", ["", "a", "(a #\\()", '"("', "#| ( |#", "; (", "(a))", "|#"])
def test_finished_text_does_not(text):
    assert Nesting(text).is_complete


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("(define (f x)", 2),
        ("(define (f x)\n  (if (= x 1)", 6),
        ("(let ((a 1)", 6),
        ("(cond ((a) 1)", 6),
        ("(list", 1),
        ("'(a b", 2),
        ("(f '(a) (lambda (x)", 10),
        ('(f "a', 0),
    ],
)
def test_indentation_follows_the_books_style(text, column):
    assert Nesting(text).indentation() == column


@pytest.fixture
def terminal(at_prompt):
    return partial(at_prompt, "interpreted>", "repl")


def test_a_form_of_several_lines_is_indented_and_remembered(terminal, tmp_path):
    child = terminal()
    child.enter(f"(let ((x 6)){ENTER}(* x{ENTER}7))", "42\r\n; pushes")
    child.leave()
    assert "+(let ((x 6))\n+  (* x\n+     7))\n" in (tmp_path / "schemec" / "history").read_text()
    terminal().enter(UP, "42\r\n; pushes")


def test_errors_and_interrupts_return_to_the_prompt(terminal):
    child = terminal(FACTORIAL)
    child.enter("(factorial 'a)", "factorial.scm:")
    child.send(f"(begin (write-line (* 111 3)) (flush-output) (let loop () (loop))){ENTER}")
    child.expect_exact("333")
    child.sendintr()
    child.expect_exact("; interrupted: pushes")
    child.expect_exact("interpreted>")
    child.send("(unfinished")
    child.expect_exact("unfinished")
    child.sendintr()
    child.enter("(factorial 6)", "720")
    child.leave()


def test_tab_completes_bound_names_and_commands(terminal):
    child = terminal(FACTORIAL)
    child.send("(factori\t")
    child.expect_exact("al")
    child.enter(" 7)", "5040")
    child.send(",mode com\t")
    child.expect_exact("piled")
    child.send(ENTER)
    child.expect_exact("compiled>")


def test_a_closing_bracket_marks_its_partner(terminal):
    child = terminal()
    child.send("[list #\\( 1]")
    child.expect(r"\x1b\[0;7m\[")


def test_read_takes_what_is_typed_ahead(terminal):
    terminal().enter(f'(begin (display "n? ") (* 2 (read))){ENTER}617', "1234\r\n; pushes")


def test_a_dumb_terminal_and_an_unwritable_history_do_no_harm(terminal, tmp_path):
    (tmp_path / "file").touch()
    terminal(XDG_STATE_HOME=str(tmp_path / "file")).enter("(* 6 7)", "42")
    terminal(TERM="dumb").enter("(* 6 7)", "42")


def test_a_listing_from_any_compiler_defines_procedures_for_the_prompt():
    listing = str(ROOT / "tests/toolchain/measuring/growth/foreign-listing.rm")
    assert values("(map id '(1 2))", listing, "-e", "(id 7)")[-2:] == ["7", "(1 2)"]
    assert values(",listing id", listing)[-3:] == [
        "body",
        "  (assign val (op car) (reg argl))",
        "  (goto (reg continue))",
    ]


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_our_own_listing_counts_as_its_source_does(level, tmp_path):
    CliRunner().invoke(schemec, ["compile", FACTORIAL, level, "-o", str(tmp_path / "f.rm")])
    from_listing = piped("(factorial 5)", str(tmp_path / "f.rm")).stdout.splitlines()[-2:]
    assert from_listing[0] == "120"
    assert level == "-O2" or from_listing[1] == "; pushes 31, max depth 14, instructions 267"


def test_a_chosen_compiler_compiles_the_files_and_the_listings():
    assert "(op +) (reg arg1) (reg arg2)" in piped(",listing (+ x 1)", "--compiler", "open-coding").stdout
    counts = piped("(factorial 5)", FACTORIAL, "--compiler", "save-everything").stdout.splitlines()[-1]
    assert int(counts.split()[2].rstrip(",")) > 31


def test_a_chosen_compiler_that_would_compile_nothing_is_pointed_out():
    assert ",mode compiled" in piped("", "--compiler", "left-to-right").stderr
    assert piped("", "--compiler", "left-to-right", "--mode", "mixed").stderr == ""


def test_a_fold_case_directive_lasts_beyond_one_form():
    assert values("#!fold-case 'A\n'B\n#!no-fold-case 'C\n'D\n") == ["a", "b", "C", "D"]
