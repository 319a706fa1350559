"""`schemec debug` on the machines that Scheme programs make."""

import re

import pytest

from tests.folders import ROOT
from tests.schemec.debugging import piped, printed

OWN = ROOT / "tests/toolchain/interactive/debugger/programs"
NESTED, TALLY, AWKWARD = OWN / "machines.scm", OWN / "tally.scm", OWN / "awkward-machines.scm"
START = ["-e", "(set-register-contents! total 'n 3)", "-e", "(start total)"]
ROUTES = ["-O0", "-O2", "-O3", "--mode=mixed", "--mode=interpreted"]


def position(script, *arguments):
    """Where the last move stopped, without the number of the step."""
    return re.findall(r"^step \d+(?:,\d+)*(?:, |: )?(.*)$", piped(script, *arguments).stdout, re.MULTILINE)[-1]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(("place", "stops"), [("fact-loop", 3), ("after-fact 3", 2), ("25", 2), ("33", 1), ("19", 1)])
def test_a_breakpoint_can_be_set_before_the_machine_is_made(route, place, stops):
    output = piped(f"break {place}" + ", continue" * 4, NESTED, route).stdout
    assert output.count("breakpoint 1 at") - 1 == stops


def test_a_breakpoint_at_the_procedure_that_makes_a_machine_does_not_stop_in_the_machine():
    assert piped("break make-factorial, continue, continue", NESTED).stdout.count("breakpoint 1 at") == 2


def test_a_quasiquoted_controller_in_a_loaded_file_has_labels_and_lines():
    loading = ["-e", f'(load "{TALLY}")', *START]
    assert printed("break again if n = 1, continue, print sum", *loading) == ["5"]
    assert position(f"break {TALLY}:12, continue", *loading) == "tally.scm:12, in a machine"


@pytest.mark.parametrize(("place", "problem"), [("fact-lop", "fact-loop"), ("base-case 3", "from 1 to 2")])
def test_a_wrong_place_is_refused_before_the_machine_is_made(place, problem):
    assert problem in piped(f"break {place}", NESTED).stderr


def test_list_shows_a_controller_before_it_is_assembled():
    assert "(restore continue)" in piped("list after-fact", NESTED).stdout


@pytest.mark.parametrize("route", ROUTES)
def test_the_simulator_takes_no_steps_of_its_own(route):
    assert position("break 40, continue, line", NESTED, route) == "machines.scm:19, in a machine"
    before = piped("break 19, continue, back", NESTED, route).stdout.rpartition("step ")[2]
    assert "=> (goto (reg" in before and "library" not in before
    assert position("break 25, continue, step", NESTED, route).endswith("in the operation drop-one")


@pytest.mark.parametrize("route", ROUTES)
def test_next_passes_over_an_operation_and_finish_leaves_one(route):
    after = "fact-loop 6, machines.scm:26, in a machine"
    assert position("break 25, continue, next", NESTED, route) == after
    assert position("break drop-one, continue, finish", NESTED, route) == after
    assert printed("break 31, continue, next, print val", NESTED, route) == ["2"]


@pytest.mark.parametrize("route", ROUTES)
def test_next_passes_over_start_and_finish_leaves_the_machine(route):
    assert "in a machine" not in position("break 19, continue, back, delete, next", NESTED, route)
    assert position("break multiply, continue, finish", NESTED, route).endswith("in the operation times")
    assert printed("break 27, continue, delete, next, print val", NESTED, route) == ["2"]


def test_inside_a_machine_the_state_is_the_machines():
    output = piped("break base-case, continue, stack, counts, registers, calls", NESTED).stdout
    assert "4  n         2\n3  continue  #[label after-fact]\n" in output
    assert "pushes 4, max depth 4, instructions 17, depth now 4\nn         1\n" in output
    assert output.endswith("1  a machine              machines.scm:40  (start factorial)\n")


def test_calls_go_through_machines_and_operations():
    calls = re.findall(r"^\d  (.+?)  ", piped("break multiply, continue, calls", NESTED, "-O0").stdout, re.MULTILINE)
    assert [calls[0], *calls[2:4], calls[-1]] == [
        "a machine",
        "the operation times",
        "returns to after-fact",
        "a machine",
    ]


def test_set_changes_the_machine_and_is_part_of_the_history():
    output = piped("break fact-loop, continue, delete, set n 5, restart, continue", NESTED).stdout
    assert "\n120\n" in output
    assert (
        "\n7\n"
        in piped(
            "break base-case, continue, set val 7, step, set val 7, set continue (label fact-done), c", NESTED
        ).stdout
    )


def test_a_watchpoint_follows_a_machines_register_forwards_and_backwards():
    changes = re.findall(r"watchpoint 1, n: (.*)", piped("watch n, c, c, c, reverse", NESTED).stdout)
    assert changes == ["*unassigned* -> 3", "3 -> 2", "2 -> 1", "3 -> 2"]
    output = piped("break fact-loop, continue, delete, watch val, c, c, c", NESTED).stdout
    assert re.findall(r"watchpoint 2, val: (.*)", output) == ["*unassigned* -> 1", "1 -> 2", "2 -> 6"]


def test_an_error_stops_at_the_machines_instruction_which_can_be_tried_again():
    result = piped(
        "continue, set n 2, continue", TALLY, "-e", "(start total)", "-e", "(get-register-contents total 'sum)"
    )
    assert "tally.scm:14:9: error: the register n is read before it is set" in result.stderr
    assert "again 1, tally.scm:14, in a machine" in result.stdout and "\n3\n" in result.stdout


def test_a_machine_that_has_been_escaped_from_is_no_longer_among_the_calls():
    for line in (11, 12, 13):
        assert "machine  " not in piped(f"break {line}, continue, back 2, calls", AWKWARD).stdout


def test_a_machine_can_be_taken_out_of_its_file():
    assert printed("break 17, continue 2, print n sum", TALLY, "--set", "n=4") == ["3", "7"]
    assert position("next 40", f"{NESTED}::factorial") == "the run has ended"
    assert "val       24" in piped("continue", f"{NESTED}::factorial", "--set", "n=4").stdout
    assert "machines.scm::multiplier" in piped("", NESTED, "--set", "n=4").stderr
    assert "debug the whole program" in piped("break drop-one", TALLY, "--set", "n=4").stderr


def test_going_back_undoes_what_the_files_operations_have_done():
    assert printed("continue, print calls, back 8, print calls", TALLY, "--set", "n=4") == ["4", "3"]


def test_an_environment_may_be_the_books_list_of_frames():
    machine = "(controller (assign env (const (((x y) 1 2) ((x z) 3 4)))) (assign val (const 0)))"
    assert printed("step, print x z", "-e", machine) == ["1", "4"]
    assert "frame 1\n  x  3\n  z  4\n" in piped("step, env", "-e", machine).stdout


@pytest.mark.parametrize("route", ["-O0", "--mode=interpreted"])
def test_line_goes_from_an_instruction_to_the_body_of_its_operation(route):
    assert "   machines.scm:3  (- k 1))" in piped("break 25, continue, line", NESTED, route).stdout
