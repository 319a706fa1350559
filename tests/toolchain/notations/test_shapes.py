"""The shapes in which people keep register code: beside Scheme, several to a file, and as a printed list."""

from functools import partial

import pytest

from tests.folders import PROGRAMS

ADD = "(controller (assign val (op +) (reg n) (const 1)) end)"
DOUBLE = "(controller (assign val (op *) (reg n) (const 2)) end)"
SEVEN = "(assign val (const 6)) next (assign val (op +) (reg val) (const 1))"


@pytest.fixture
def run(command):
    """Finding a machine does not depend on the engine, so one is enough."""
    return partial(command, "run")


@pytest.mark.parametrize(
    "code",
    [
        "(define (twice k) (* 2 k)) (controller (assign val (op twice) (reg n)))",
        "(define-machine m (controller (assign val (op twice) (reg n)))) (define two 2) (define (twice k) (* two k))",
        "(define (twice k) (* 2 k)) (assign val (op twice) (reg n))",
        '(load "twice.scm") (controller (assign val (op twice) (reg n)))',
    ],
)
@pytest.mark.parametrize("options", [[], ["--memory=stop-and-copy"]])
def test_definitions_beside_a_controller_are_its_operations(run, file, code, options):
    file("(define (twice k) (+ k k))", "twice.scm")
    result = run(file(code), "--set=n=3", *options)
    assert (result.stdout, result.stderr) == ("n = 3\nval = 6\n", "")


def test_a_call_beside_a_controller_is_not_run_and_says_so(run, file):
    result = run(file(f"(define (f k) (display k)) (f 1) {ADD}"), "--set=n=3")
    assert result.stdout == "n = 3\nval = 4\n"
    assert "1:28: warning: this is Scheme, and is not run" in result.stderr


def test_a_stray_form_before_a_controller_is_never_passed_over(run, file):
    result = run(file(f"(define v (vector 1)) (vector-set! v 0 2) {ADD}"), "--set=n=3")
    assert result.stdout == "n = 3\nval = 4\n" and "1:23: warning: this is Scheme, and is not run" in result.stderr
    assert "there is no instruction length" in run(file(f"(length v) {ADD}"), "--set=n=3").stderr


def test_controllers_that_could_be_one_are_joined_unless_one_is_chosen(run, file):
    path = file(f"{ADD} {DOUBLE.replace('end', 'done')}")
    joined = run(path, "--set=n=5", "--stats")
    assert joined.stdout == "n = 5\nval = 10\n"
    assert all(text in joined.stderr for text in ("2 controllers are joined", f"{path}::2 is at", "instructions 2"))
    assert run(f"{path}::1", "--set=n=5").stdout == "n = 5\nval = 6\n"


def test_several_controllers_are_chosen_by_number(run, file):
    path = file(f"{ADD}\n{DOUBLE}")
    listed = run(path, "--set=n=5")
    assert listed.exit_code == 1
    assert all(text in listed.stderr for text in ("has 2 machines", f"{path}::1 is at", f"{path}::2 is at {path}:2:"))
    assert [run(f"{path}::{each}", "--set=n=5").stdout for each in "12"] == ["n = 5\nval = 6\n", "n = 5\nval = 10\n"]


def test_machines_of_every_kind_can_share_a_file(run, file):
    made = "(define made (make-machine '(n) '() '((assign n (const 0)))))"
    path = file(f"(define-machine add {ADD}) {made} (define-machine double {DOUBLE})")
    endings = [run(f"{path}::{name}", "--set=n=5").stdout.split()[-1] for name in ("add", "double", "made")]
    assert endings == ["6", "10", "0"]


def test_named_machines_in_two_files_are_not_joined(run, file):
    files = [file(f"(define-machine {name} (controller))", f"{name}.rm") for name in ("one", "other")]
    assert "this is a second machine, after one" in run(*files).stderr


def test_subroutines_stay_with_the_controller_that_uses_them(run, file):
    path = file(f"""(controller (assign val (reg n)) (goto (label outer)))
        (controller inner (assign val (op *) (reg val) (const 10)) (goto (reg continue)))
        (controller outer (assign val (op +) (reg val) (const 1)) (goto (label inner)))
        {DOUBLE}""")
    assert [run(f"{path}::{each}", "--set=n=5").stdout.split()[-1] for each in "12"] == ["60", "10"]


def test_a_controller_that_carries_on_anothers_work_is_joined_to_it(run, file):
    assert run(file(f"(controller (assign n (const 4))) {DOUBLE}")).stdout == "n = 4\nval = 8\n"


@pytest.mark.parametrize(
    "shape", ["({})", "'({})", "(start {})", "'(controller {})", "(() (val) ({}))", "'((env) (val) (entry1 {}))"]
)
def test_a_listing_may_be_one_list(run, file, shape):
    assert run(file(shape.format(SEVEN))).stdout == "val = 7\n"


def test_a_list_among_bare_instructions_is_a_slip(run, file):
    assert "parentheses too many" in run(file(f"{SEVEN} ((assign n (const 1)))")).stderr


def test_the_changes_to_an_evaluator_are_not_machines(run):
    for path in (PROGRAMS / "evaluators").glob("*.rm"):
        assert run(path, "--set=exp=(+ 1 2)").stdout == "val = 3\n"


def test_a_quoted_listing_in_a_program_is_data(run, file):
    assert run(file(f"'({SEVEN}) (display 1)")).stdout == "1"


@pytest.mark.parametrize("jump", ["(goto (label controller))", "(goto controller)"])
def test_controller_may_be_a_label_too(run, file, jump):
    body = "(assign k (op read)) (perform (op print) (reg k))"
    if "label" not in jump:
        body = "(assign k (read)) (perform (print (fetch k)))"
    assert run(file(f"(controller {body} {jump})"), stdin="1 2").stdout == "1\n2\nk = 2\n"


def test_a_misspelt_fetch_is_not_taken_for_an_operation_on_a_label(run, file):
    errors = run(file("(controller (assign val (+ (fetch j) (fetsh k))))")).stderr
    assert "there is no operation fetsh" in errors
    assert "did you mean fetch?" in errors


@pytest.mark.parametrize(
    "code",
    [
        "(assign r (const 1)) (goto (label finish)) FINISH",
        "(start (make-machine '(r) '() '((goto (label finish)) FINISH)))",
        "(assign r (op CAR) (const (1)))",
        "(assign r 1) (assign k finish) (goto (fetch k)) FINISH",
        "(assign R (const 1)) (assign s (reg r))",
        "(define-machine m (registers R) (controller (assign r (const 1))))",
        "(start (make-machine '() '((assign R (const 1)) (assign s (reg r)))))",
        "(set-register-contents! (make-machine '(R) '() '()) 'r 1)",
    ],
)
def test_a_name_that_differs_only_in_case_is_told_of_fold_case(run, file, code):
    assert "--fold-case" in run(file(code)).stderr
    folded = run(file(code), "--fold-case")
    assert (folded.exit_code, folded.stderr) == (0, "")
