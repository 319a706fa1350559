"""A machine that a Scheme program makes can be taken out of it, with the program's operations and inputs."""

import json
from functools import partial
from io import StringIO
from pathlib import Path

import pytest

from runtime.text.files import read_source
from tests.folders import PROGRAMS
from toolchain.linker.machines.loaded_machines import session_after
from toolchain.linker.machines.machine_search import find_machine, find_machines
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.syntax.programs import read_chosen, read_program

HERE = Path(__file__).parent / "machines"
EXERCISES = PROGRAMS / "exercises"
SHAPES = [
    "loaded",
    "apart",
    "quasiquoted",
    "by-procedure",
    "appended",
    "from-library",
    "called",
    "never-called",
    "never-given",
]
DOUBLER = "(make-machine '(n) (list (list 'twice (lambda (k) (* 2 k)))) '((assign n (op twice) (reg n))))"


@pytest.fixture
def run(command):
    """Finding a machine does not depend on the engine, so one is enough."""
    return partial(command, "run")


def program_at(path):
    return read_program([read_chosen(str(path), read_source)], warnings=StringIO())


def streams():
    return Streams(StringIO(), StringIO(), StringIO())


@pytest.fixture
def scheme(file):
    return lambda text: file(text, "program.scm")


def test_every_machine_is_found_once():
    assert [each.name for each in find_machines(program_at(HERE / "shapes.scm"), Settings())] == SHAPES


@pytest.mark.parametrize("name", SHAPES)
def test_a_machine_runs_by_itself_and_knows_its_place(run, name):
    path = f"{HERE / 'shapes.scm'}::{name}"
    result = run(path, "--set", "n=21")
    assert (result.stdout, result.stderr) == ("n = 21\nval = 42\n", "")
    place = find_machine(program_at(path), Settings(), StringIO()).controller.statements[-1].span
    assert place.source.line(place.line).endswith(f"; {name}")


def test_a_local_variable_names_a_machine_too(run):
    assert run(f"{HERE / 'shapes.scm'}::local", "--set=n=1").stdout == "n = 1\nval = 2\n"


@pytest.mark.parametrize(("suffix", "message"), [("", "has 9 machines"), ("::apartt", "did you mean apart?")])
def test_a_missing_or_wrong_name_lists_the_machines(run, suffix, message):
    result = run(f"{HERE / 'shapes.scm'}{suffix}", "--set", "n=1")
    assert result.exit_code == 1
    assert message in result.stderr
    assert all(f"shapes.scm::{name} is at " in result.stderr for name in SHAPES)


def test_the_files_own_machine_is_preferred_to_a_loaded_one(run, scheme):
    path = scheme(f'(load "{HERE / "library.scm"}") (define m {DOUBLER})')
    assert run(path, "--set", "n=4").stdout == "n = 8\n"


def test_a_name_that_is_defined_again_means_the_last(run, scheme):
    path = scheme(f"(define m {DOUBLER}) (define m {DOUBLER.replace('* 2', '* 3')})")
    assert [run(f"{path}::{name}", "--set=n=1").stdout for name in ("m", "m.1")] == ["n = 3\n", "n = 2\n"]


def test_a_file_may_have_two_colons_in_its_name(run, file):
    path = file(f'(define m {DOUBLER}) (display "plain")', "a::b.scm")
    assert run(path).stdout == "plain"
    assert run(f"{path}::m", "--set=n=2").stdout == "n = 4\n"


def test_the_programs_own_work_is_not_shown_and_its_first_inputs_are_kept(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(HERE / "busy.scm", "--set", "a=2")
    assert (result.exit_code, result.stdout, result.stderr) == (0, "1\na = 2\nb = 7\nval = 14\n", "")
    assert not (tmp_path / "results.txt").exists()


def test_each_load_has_fresh_operations():
    machine = find_machine(program_at(HERE / "busy.scm"), Settings(), StringIO())
    assert machine.inputs == {"a": 6, "b": 7}
    for _ in range(2):
        own = streams()
        assert (machine.load(Settings(), own, {}).run().value, own.stdout.getvalue()) == (42, "1")


def test_another_machine_runs_if_it_gives_this_one_its_input(run, scheme):
    path = scheme(f"""(define one {DOUBLER}) (define two {DOUBLER})
        (set-register-contents! one 'n 5) (start one)
        (set-register-contents! two 'n (get-register-contents one 'n)) (start two)""")
    assert run(f"{path}::two").stdout == "n = 20\n"


def test_the_flag_is_an_input_too(run, scheme):
    path = scheme("""(define m (make-machine '(n) '() '((branch (label end)) (assign n (const 0)) end)))
        (set-register-contents! m 'flag #t) (start m)""")
    assert run(path, "--set=n=1").stdout == "n = 1\n"


def test_standard_input_is_kept_for_the_machine(run, scheme):
    path = scheme("""(define (ask) (read))
        (define m (make-machine '(a b) (list (list 'ask ask)) '((assign b (op ask)))))
        (set-register-contents! m 'a (read)) (start m)""")
    assert run(path, "--set=a=1", stdin="7 8").stdout == "a = 1\nb = 7\n"


def test_an_operation_can_ask_about_its_own_machine(run, scheme):
    path = scheme("""(define (show) (display (get-register-contents m 'n)) ((m 'stack) 'print-statistics))
        (define m (make-machine '(n) (list (list 'show show)) '((save n) (perform (op show)))))""")
    for options in ([], ["--memory=stop-and-copy"]):
        expected = "(a b)\n(total-pushes = 1 maximum-depth = 1)\nn = (a b)\n"
        assert run(path, "--set=n=(a b)", *options).stdout == expected


def test_a_form_that_fails_is_passed_over_with_a_warning(run, scheme):
    result = run(scheme(f"(car 0)\n(define m {DOUBLER})"), "--set=n=1")
    assert (result.exit_code, result.stdout) == (0, "n = 2\n")
    assert "program.scm:1:1: warning: (car 0) was passed over" in result.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(define m (make-machine '(n) (list (list 'f g)) '()))", "1:45: error: unbound variable: g"),
        ("(define m (make-machine '(n) '()\n'((goto (label x)))))\n(start m)", "2:3: error: there is no label x"),
        ("(define m (make-machine '(n) '() '((assign n (op forgotten)))))", "in the list that make-machine is given"),
        (f"(define m {DOUBLER.replace('(* 2 k)', '(car k)')})", "the operation twice was used at"),
    ],
)
@pytest.mark.parametrize("suffix", ["", "::m"])
def test_what_is_wrong_with_the_machine_itself_is_an_error(run, scheme, text, message, suffix):
    result = run(f"{scheme(text)}{suffix}", "--set=n=1")
    assert result.exit_code == 1
    assert message in result.stderr
    assert "warning" not in result.stderr


def test_a_procedure_that_is_never_called_gives_its_machine_if_it_needs_no_argument_for_it(run, scheme):
    path = scheme("""(define (fine n) (define text '((assign n (const 1)))) (make-machine '(n) '() text))
        (define (needy text) (make-machine '(n) '() text))""")
    assert run(f"{path}::fine").stdout == "n = 1\n"
    assert "the program never calls needy" in run(f"{path}::needy").stderr


def test_a_controller_that_is_only_quoted_is_a_machine(run, scheme):
    path = scheme("(define text '(controller (assign n (op twice) (reg n)))) (define (twice k) (* 2 k)) (display 1)")
    assert [run(path).stdout, run(path, "--set=n=2").stdout] == ["1", "n = 4\n"]


def test_a_program_may_make_machines_without_end(run, scheme):
    path = scheme(f"(define (make) {DOUBLER}) (let loop () (make) (loop))")
    assert run(path, "--set=n=2", "--max-stack=0").stdout == "n = 4\n"


def test_a_program_without_a_machine_says_so(run, scheme):
    path = scheme("(display 1)")
    assert "makes no machine" in run(f"{path}::m").stderr
    assert run(path, "--set=n=1").exit_code == 2


@pytest.mark.parametrize("is_loaded", [False, True])
def test_a_simulator_of_the_programs_own_gives_way(run, scheme, is_loaded):
    simulator = HERE / "own-simulator.scm"
    start = f'(load "{simulator}")' if is_loaded else simulator.read_text()
    path = scheme(f"{start} (define m {DOUBLER}) (set-register-contents! m 'n 4) (start m)")
    result = run(f"{path}::m")
    assert result.stdout == "n = 8\n"
    assert "runs on the built-in simulator" in result.stderr


def test_a_wrapper_round_make_machine_is_kept(run, scheme):
    path = scheme("""(define plain make-machine)
        (define (make-machine text) (plain (list (list 'inc 1+)) text))
        (define m (make-machine '((assign n (op inc) (reg n)))))""")
    result = run(path, "--set=n=1")
    assert (result.stdout, result.stderr) == ("n = 2\n", "")


def test_the_books_absent_simulator_needs_no_note(run, scheme):
    result = run(scheme(f'(load "ch5-regsim.scm") (define m {DOUBLER})'), "--set=n=1")
    assert (result.stdout, result.stderr) == ("n = 2\n", "")


def test_traces_counts_and_limits_are_the_machines_alone(run, scheme, file):
    path = scheme(f"(define m {DOUBLER})")
    result = run(path, "--set=n=1", "--trace", "--watch=n", "--stats", "--max-steps=50")
    lines = ["(assign n (op twice) (reg n))", "n: 1 -> 2", "pushes 0, max depth 0, instructions 1"]
    assert [line.strip() for line in result.stderr.splitlines()] == lines
    assert run(path, "--set=n=1", "--ops", file("(define (twice k) 'replaced)", "ops.scm")).stdout == "n = replaced\n"
    endless = scheme(f"(define (spin) (spin)) (define m {DOUBLER.replace('(* 2 k)', '(spin)')})")
    assert run(endless, "--set=n=1", "--max-steps=500").exit_code == 3


def test_scheme_can_call_a_listing_from_any_compiler():
    listing = find_machine(program_at(HERE / "own-listing.rm"), Settings(), StringIO()).controller
    session = session_after(listing, Settings(), streams())
    assert session.apply(session.globals.cells[next(iter(session.globals.defined))].value, [3]) == 3


@pytest.mark.parametrize(
    ("machine", "inputs", "counts"),
    [
        ("5.7.scm::recursive-expt", ["b=3", "n=4"], ("81", 4, 4)),
        ("5.7.scm::iterative-expt", [], ("1024", 0, 0)),
        ("5.14.scm", ["n=6"], ("720", 10, 10)),
        ("5.21.scm::recursive", ["tree=(1 2 3)"], ("3", 9, 6)),
        ("5.21.scm::with-counter", ["tree=(1 2 3)"], ("3", 6, 2)),
    ],
)
@pytest.mark.parametrize("options", [[], ["--memory=mark-sweep"]])
def test_an_exercises_machine_is_measured(run, machine, inputs, counts, options):
    result = json.loads(run(EXERCISES / machine, *(f"--set={each}" for each in inputs), *options, "--json").stdout)
    assert (result["value"], result["pushes"], result["max_depth"]) == counts


def test_the_exercises_still_run_as_programs(run):
    assert run(EXERCISES / "5.7.scm").stdout == "1024\n1024\n"
    assert run(EXERCISES / "5.21.scm").stdout == "5\n5\n"
    assert run(EXERCISES / "5.14.scm").stdout.endswith("(total-pushes = 18 maximum-depth = 18) for n = 10\n")
