"""`schemec debug`, from a pipe and on a pseudo-terminal."""

import re
from functools import partial

import pytest
from click.testing import CliRunner

from schemec.cli import schemec
from tests.folders import ROOT
from tests.schemec.debugging import piped, printed
from tests.schemec.terminals import ENTER, TAB, UP
from toolchain.interactive.debugger.commands.table import COMMANDS

OWN = ROOT / "tests/toolchain/interactive/debugger/programs"
MACHINES = ROOT / "programs/machines"
GCD = [MACHINES / "gcd.rm", "--set", "a=206", "--set", "b=40"]
FACTORIAL_MACHINE = [MACHINES / "factorial.rm", "--set", "n=5"]
FACTORIAL = ROOT / "programs/factorial.scm"
ROUTES = [
    "-O0",
    "-O1",
    "-O2",
    "-O3",
    "--mode=mixed",
    "--mode=interpreted",
    "--evaluator=native-cond",
    "--evaluator=no-tail",
]


def test_a_breakpoint_with_offset_4_stops_before_the_fourth_instruction_and_comes_round_again():
    script = "break test-b 4, continue, print a t, continue, print a t"
    assert printed(script, *GCD) == ["206", "6", "40", "4"]
    assert piped(script, *GCD).stdout.count("test-b 4, gcd.rm:10\n=> (assign a (reg b))\n") == 2


def test_reverse_goes_through_the_same_stops_backwards():
    script = "break test-b+4, c 3, p a, reverse, p a, reverse, p a, reverse, p t"
    assert printed(script, *GCD) == ["6", "40", "206", "*unassigned*"]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(("place", "stops"), [("spend", 4), ("11", 4), ("3", 3), ("account.scm:8", 2), ("9", 1)])
def test_a_line_stops_once_for_each_evaluation_in_every_mode(route, place, stops):
    output = piped(f"break {place}" + ", continue" * 5, OWN / "account.scm", route).stdout
    assert output.count("breakpoint 1 at") - 1 == stops


@pytest.mark.parametrize("route", ROUTES)
def test_finish_returns_from_the_current_call_and_not_from_an_inner_one(route):
    script = "break factorial if n = 3, continue, finish, print val"
    assert printed(script, FACTORIAL, route) == ["6"]


def test_next_steps_over_a_call_and_finish_out_of_one():
    assert printed("break 15, continue, delete, next, print val", *FACTORIAL_MACHINE) == ["24"]
    assert printed("break base-case, continue, finish 3, print val", *FACTORIAL_MACHINE) == ["6"]


@pytest.mark.parametrize("route", ["-O0", "--mode=interpreted"])
def test_line_goes_to_the_next_line_that_is_evaluated(route):
    assert "factorial.scm:5" in piped("break factorial, continue, line", FACTORIAL, route).stdout


def test_a_label_can_be_in_a_form_that_is_not_compiled_yet():
    last = re.findall(r"entry\d+", piped("labels", OWN / "account.scm").stdout)[-1]
    assert f", {last} 1\n" in piped(f"break {last}, continue", OWN / "account.scm").stdout


def test_breakpoints_in_an_evaluator_by_label_and_by_the_line_of_its_file(tmp_path):
    assert printed("break ev-if, continue, print n", FACTORIAL, "--mode=interpreted") == ["5"]
    text = CliRunner().invoke(schemec, ["evaluator"]).stdout
    (tmp_path / "mine.rm").write_text(text)
    line = [each.strip() for each in text.splitlines()].index("ev-if") + 1
    output = piped(f"break mine.rm:{line}, continue", FACTORIAL, "--evaluator", tmp_path / "mine.rm").stdout
    assert output.endswith(f"ev-if 1, mine.rm:{line + 1}\n=> (save exp)\n   factorial.scm:3  (if (= n 1)\n")


def test_a_watchpoint_stops_after_a_change_in_either_direction():
    output = piped("watch a, continue, continue, reverse", *GCD).stdout
    assert re.findall("watchpoint 1, a: (.*)", output) == ["206 -> 40", "40 -> 6", "206 -> 40"]


@pytest.mark.parametrize("route", ["-O0", "-O1", "-O2", "-O3", "--mode=interpreted"])
def test_a_watchpoint_follows_a_local_variable(route):
    output = piped("watch balance" + ", continue" * 5, OWN / "account.scm", route).stdout
    assert re.findall("watchpoint 1, balance: (.*)", output)[-3:] == ["100 -> 90", "90 -> 0", "0 -> -5"]


def test_a_variable_in_a_box_is_printed_as_its_value():
    assert printed("break 3, continue 2, print balance amount", OWN / "account.scm", "-O3") == ["90", "90"]


@pytest.mark.parametrize("route", ["-O0", "-O3"])
def test_a_procedure_is_not_entered_by_running_one_that_it_made(route):
    output = piped("break open-account" + ", continue" * 3, ROOT / "programs/accounts.scm", route).stdout
    assert output.count("breakpoint 1 at") - 1 == 1


@pytest.mark.parametrize(
    ("discipline", "shown"),
    [("shared", "1  y  2\n"), ("per-register", "1  x  1\n"), ("checked", "2  x  1\n1  y  2\n")],
)
def test_the_stack_shows_where_each_entry_came_from(discipline, shown):
    result = piped("step 5, stack", OWN / "swap.rm", "--stack", discipline)
    assert result.stdout.endswith(shown)
    assert ("swap.rm:5:1: error: cannot restore y" in result.stderr) == (discipline == "checked")


def test_the_environment_the_calls_and_the_source_are_shown():
    output = piped("break 3, continue, env, calls, list 1, source 1", OWN / "account.scm").stdout
    assert "frame 0\n  amount  10\nframe 1\n  balance  100\nglobal\n  make-account" in output
    assert re.search(r"1  returns to \S+  account.scm:13  \(withdraw \(car amounts\)\)", output)
    assert re.search(r"\*=>  \(.*; 3: ", output)
    assert "=> 3      (set! balance (- balance amount))\n" in output


@pytest.mark.parametrize("route", ["-O0", "--mode=interpreted"])
def test_an_error_stops_at_its_instruction_and_can_be_undone_or_mended(route):
    result = piped("continue, print argl, back, step, set argl ((mended)), continue", OWN / "account.scm", route)
    assert "account.scm:17:10: error: car: argument 1 must be a pair" in result.stderr
    assert "=> (assign val (op apply-primitive-procedure) (reg proc) (reg argl))" in result.stdout
    assert f"argl = (#[{'compiled' if route == '-O0' else 'compound'}-procedure anonymous])\n" in result.stdout
    assert "\nmended\n" in result.stdout and result.stdout.count("positivezeronegative") == 1


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["-e", "(define x 1) (if)"], "-e:1:14: error"),
        (["-e", "(exit 4)"], "the run has ended, with exit status 4"),
        (["-e", "(define (f) (f)) (f)", "--max-steps", "50"], "stopped after 50 instructions"),
        (["-e", "(define (f) (+ 1 (f))) (f)", "--max-stack", "50"], "the stack is full"),
        (["-e", "(define value 1) valeu"], "did you mean value?"),
        ([MACHINES / "gcd.rm", "--set", "b=1"], "--set a=VALUE"),
    ],
)
def test_every_way_of_stopping_leaves_the_history_open(arguments, said):
    result = piped("continue, registers, stack, list, source, calls, step, back 1000", *arguments)
    assert said in result.output
    assert re.findall(r"^step (\d+)", result.stdout, re.MULTILINE)[-1] == "0"


def test_the_librarys_own_objects_are_not_shown_as_pythons():
    output = piped("step, " * 60 + "registers", "-e", "(call/cc (lambda (k) (k 1)))").stdout
    assert "#[extent]" in output and "<runtime" not in output


def test_a_listing_runs_and_then_its_expressions(tmp_path):
    CliRunner().invoke(schemec, ["compile", str(FACTORIAL), "-o", str(tmp_path / "f.rm")])
    assert "\n6\n" in piped("continue", tmp_path / "f.rm", "-e", "(factorial 3)").stdout


def test_a_program_reads_the_next_line_of_the_script_or_its_own_input(tmp_path):
    assert printed("step 2, 12 8, back 2, step 2, print a b", MACHINES / "gcd-loop.rm") == ["12", "8"]
    (tmp_path / "in").write_text("206 40\n9 6")
    output = piped("continue, restart, continue", MACHINES / "gcd-loop.rm", "--stdin", tmp_path / "in").stdout
    assert re.findall(r"^\d+$", output, re.MULTILINE) == ["2", "3"]


def test_registers_take_data_labels_and_other_registers():
    script = "set n '(1 x), set val = (reg n), set continue (label base-case)"
    assert printed(script, *FACTORIAL_MACHINE) == ["(1 x)", "(1 x)", "#[label base-case]"]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("stpe", "did you mean step?"),
        ("re", "could be reverse or restart or registers"),
        ("step -1", "the form is step [N]"),
        ("restart now", "the form is restart"),
        ("break tset-b", "did you mean test-b?"),
        ("break test-b 7", "the offsets go from 1 to 6"),
        ("break gcd-done", "no instruction follows that label"),
        ("break 99", "no code at line 99"),
        ("break missing.scm:1", "missing.scm"),
        ("break test-b if a", "the form is break"),
        ("break test-b if a < x", "compares numbers"),
        ("watch z", "no register z"),
        ("set z 1", "no register z"),
        ("set a (1", "error:"),
        ("set a (label nowhere)", "no label nowhere"),
        ("delete 3", "no breakpoint or watchpoint 3"),
        ("env", "runs no Scheme"),
    ],
)
def test_a_mistaken_command_is_explained_and_changes_nothing(line, said):
    result = piped(f"{line}, print a", *GCD)
    assert said in result.stderr and result.stdout.endswith("a = 206\n") and result.exit_code == 1


@pytest.mark.parametrize("arguments", [["-"], [FACTORIAL, "--set", "n=1"], [*GCD, "-O1"], []])
def test_options_that_cannot_apply_are_refused(arguments):
    assert piped("", *arguments).exit_code == 2


def test_every_command_has_help_that_fits_and_is_in_the_manual():
    manual = (ROOT / "docs/debugger.md").read_text()
    assert max(map(len, piped("help", *GCD).stdout.splitlines())) < 80
    for name, command in COMMANDS.items():
        assert f"For example:\n  {command.examples[0]}\n" in piped(f"help {name}", *GCD).stdout
        assert f"| `{name}" in manual


@pytest.fixture
def terminal(at_prompt):
    return partial(at_prompt, "debug>", "debug", NO_COLOR="1")


@pytest.mark.parametrize("kind", ["xterm", "dumb"])
def test_enter_repeats_a_move_and_ctrl_d_leaves(terminal, kind):
    child = terminal(*GCD, TERM=kind)
    child.enter("step 2", "step 2, test-b 3")
    child.enter("", "step 4, test-b 5")
    child.enter("back", "a = 206")
    child.enter("", "step 2, test-b 3")
    child.leave()


def test_commands_and_labels_are_completed_and_remembered(terminal):
    child = terminal(*GCD)
    child.send(f"bre{TAB}")
    child.expect_exact("ak")
    child.send(f" te{TAB}")
    child.expect_exact("st-b")
    child.enter(" 4", "breakpoint 1 at test-b 4")
    terminal(*GCD).enter(UP, "breakpoint 1 at test-b 4")


def test_ctrl_c_returns_to_the_prompt_with_the_history_intact(terminal):
    child = terminal("-e", "(define (f n) (if (= n 9) (write-line 'going)) (f (+ n 1))) (f 0)")
    child.send("continue" + ENTER)
    child.expect_exact("going")
    child.sendintr()
    child.expect_exact("interrupted")
    child.expect(r"step ([\d,]+)")
    time = int(child.match[1].replace(",", ""))
    child.expect_exact("debug>")
    child.enter("back 3", f"step {time - 3:,}")


def test_typed_input_is_asked_for_once(terminal):
    child = terminal(MACHINES / "gcd-loop.rm")
    child.send("step 2" + ENTER)
    child.expect_exact("input>")
    child.enter("12 8", "a = 12   b = 8")
    child.enter("restart", "step 0")
    child.enter("step 2", "a = 12   b = 8")


@pytest.mark.parametrize("compiler", ["left-to-right", "save-everything", "open-coding"])
def test_places_and_variables_work_in_the_code_of_a_compiler_in_scheme(compiler):
    script = "break factorial if n = 3, continue, finish, print val, delete, restart, break 4, continue, print n"
    assert printed(script, FACTORIAL, "--compiler", compiler) == ["6", "1"]


def test_a_procedure_of_a_listing_is_a_place():
    listing = ROOT / "tests/toolchain/measuring/growth/foreign-listing.rm"
    assert printed("break id, continue, print argl", listing, "-e", "(id 3)") == ["(3)"]


@pytest.mark.parametrize("memory", [[], ["--memory=stop-and-copy"]])
@pytest.mark.parametrize(("mode", "kind"), [("compiled", "compiled"), ("interpreted", "compound")])
def test_procedures_are_called_what_the_machines_tests_call_them(mode, kind, memory):
    program = "(define (f . all) all) (f f car map)"
    (shown,) = printed("break f, continue, print all", "-e", program, "--mode", mode, *memory)
    assert shown.endswith(f"(#[{kind}-procedure f] #[primitive-procedure car] #[compiled-procedure map])")


def test_a_watched_register_shows_kinds_of_procedure_but_write_does_not():
    result = CliRunner().invoke(schemec, ["run", "-e", "(define (f) 1) (list f car)", "--watch", "argl"])
    assert "-> (#[compiled-procedure f] #[primitive-procedure car])" in result.stderr
    assert result.stdout.endswith("(#[compound-procedure f] #[compiled-procedure car])\n")


def test_a_complex_number_can_be_equal_in_a_condition_but_not_less():
    program = ["-e", "(define (f z) z) (f 1+2i) (f 0)"]
    assert printed("break f if z < 1, continue, print z", *program) == ["0"]
    assert printed("break f if z = 1+2i, continue, print z", *program) == ["1+2i"]
