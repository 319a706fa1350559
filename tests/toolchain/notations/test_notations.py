"""Every notation comes to the same instructions, and every mistake in one is reported at once."""

import json
from pathlib import Path

import pytest

import schemec
from runtime.data.source import Source
from runtime.machine.notation import parse_statements, to_datum
from runtime.text.reader import read_all
from tests.folders import PROGRAMS, ROOT
from toolchain.notations.controllers import read_controller
from toolchain.notations.recognition import is_register_code

HERE = Path(__file__).parent
CASES = ROOT / "tests/toolchain/linker/cases"


def forms(code):
    return read_all(Source("test", code.read_text() if isinstance(code, Path) else code))


@pytest.mark.parametrize(("name", "instructions"), [("", 65), ("-lecture", 65), ("-subroutine", 64)])
def test_the_digit_sum_in_each_notation(run, name, instructions):
    result = json.loads(run(CASES / f"digit-sum{name}.rm", "--set", "n=90817", "--json").stdout)
    assert (result["value"], result["registers"]["val"], result["error"]) == ("25", "25", None)
    assert (result["pushes"], result["max_depth"], result["instructions"]) == (10, 10, instructions)


def test_buttons_are_lowered_to_the_books_instructions(run):
    buttons = read_controller(forms(CASES / "gcd-buttons.rm"))
    assert buttons.statements[:-2] == read_controller(forms(PROGRAMS / "machines" / "gcd.rm")).statements
    assert run(CASES / "gcd-buttons.rm", "--set=a=206", "--set=b=40").stdout == "2\na = 2\nb = 0\nt = none\n"


def test_the_lectures_notation_has_constants_and_nested_operations(run, file):
    code = "(assign a (cons (+ 1 (* 2 (fetch n))) (cons 'x nil))) (perform (print (car (fetch a))))"
    assert run(file(code), "--set=n=3").stdout == "7\na = (7 x)\nn = 3\n"


def test_the_flag_is_a_register_and_a_register_is_a_test(run, file):
    code = "(test (reg a)) (assign b (reg flag)) (branch (label end)) (assign b (const no)) end"
    assert "b = 0\n" in run(file(code), "--set=a=0").stdout
    assert "b = no\n" in run(file(code), "--set=a=#f").stdout


def test_files_are_joined_in_order(run, file):
    main = file("(controller (assign a (const 1)) (goto (label double)))")
    subroutine = file("double (assign a (op *) (reg a) (const 2)) (goto (reg continue))", "double.rm")
    assert run(main, subroutine).stdout == "a = 2\ncontinue = #[label end]\n"


def test_an_undeclared_register_is_one_warning_on_stderr(command):
    result = command(CASES / "digit-sum-subroutine.rm", "--set=n=12")
    assert (result.exit_code, result.stderr.count("warning")) == (0, 1)
    assert ":11:6: warning: the register val is not declared" in result.stderr


@pytest.mark.parametrize("name", ["many", "buttons", "lecture"])
def test_all_mistakes_are_reported_at_once_with_hints(name):
    path = HERE / "mistakes" / f"{name}.rm"
    lines = enumerate(path.read_text().splitlines()[1:], 2)
    expected = {number: line.split("; ")[1] for number, line in lines if "; " in line}
    with pytest.raises(schemec.Error) as raised:
        schemec.Machine(path)
    mistakes = [raised.value, *raised.value.others]
    assert [each.line for each in mistakes] == list(expected)
    for each in mistakes:
        assert expected[each.line] in " ".join([each.message, *each.hints])


@pytest.mark.parametrize(
    ("code", "line", "hint"),
    [
        ("duplicate-label", 6, "line 4"),
        ("undefined-label", 5, "count-loop"),
        ("unknown-instruction", 3, "assign"),
        ("unknown-operation", 3, "remainder"),
    ],
)
def test_a_mistake_has_a_code(code, line, hint):
    with pytest.raises(schemec.Error) as raised:
        schemec.Machine(HERE / "mistakes" / f"{code}.rm")
    assert (raised.value.code, raised.value.line) == (code, line)
    assert hint in raised.value.hints[0]


def test_statements_survive_being_data():
    statements = parse_statements(forms(repr(schemec.compile(PROGRAMS / "factorial.scm"))))
    assert parse_statements((to_datum(each), None) for each in statements) == statements


@pytest.mark.parametrize(
    "code",
    [
        "start loop (assign a (const 1))",
        "(asign a (const 1))",
        "(mov a (reg b)) (goto (label x))",
        "(save y) (save x) (restore y)",
        "(push a) (pop b)",
        "(assign a 1)",
        "(controler (assign a (const 1)))",
        "(define (half x) x) (controller (assign a (op half) (reg a)))",
        "(define-machine m)",
    ],
)
def test_register_code_is_recognised(code):
    assert is_register_code(forms(code))


@pytest.mark.parametrize(
    "code",
    [
        "",
        "x",
        "(define (save x) x) (save y) (save y)",
        "(define (test op) op) (define (op x) x) (test (op 1))",
        '(load "checks") (test (op 1)) (save x)',
        '(test "sums" 3 (+ 1 2))',
        "(lambda (op x) x)",
        "'(assign a (const 1))",
        "(define (label x) x) (display (label 1))",
        "(define (controller . parts) parts) (define (save x) x) (controller (save 1))",
        "(define x 1) (save x)",
    ],
)
def test_scheme_is_not_taken_for_register_code(code):
    assert not is_register_code(forms(code))


def test_a_quoted_listing_that_is_given_as_an_expression_is_its_own_value(run):
    listing = "((assign val (const 6)))"
    assert schemec.run(f"'{listing}").text == listing
    assert run("-e", f"'{listing}").stdout == f"{listing}\n"
    assert schemec.Machine(f"'{listing}").run().value == 6
