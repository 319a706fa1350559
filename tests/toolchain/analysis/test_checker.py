"""The checker finds each mistake at its line, and finds none where there is none."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import schemec
from runtime.evaluator.controllers import EVALUATORS, controller_source
from runtime.text.files import read_source, source_from_text
from tests.folders import ROOT
from tests.generated_controllers import wild_controllers
from toolchain.analysis.checker import check
from toolchain.linker.settings import LEVELS, Settings
from toolchain.syntax.programs import ChosenSource

HERE = Path(__file__).parent
SUBMISSIONS = set((ROOT / "programs" / "grading").rglob("*"))  # wrong on purpose, or not whole without their cases
EXAMPLES = [path for path in sorted({*(ROOT / "programs").rglob("*")} - SUBMISSIONS) if path.suffix in (".scm", ".rm")]


def findings_in(code, **options):
    source = read_source(str(code)) if isinstance(code, Path) else source_from_text("text", code)
    return check([source], Settings(**options))


def places(findings):
    return [(finding.code, finding.span.line) for finding in findings]


@pytest.mark.parametrize("path", sorted((HERE / "mistakes").iterdir()), ids=lambda path: path.stem)
def test_each_kind_of_mistake_is_found_alone_at_its_line(path):
    comment = path.read_text().splitlines()[0]
    [finding] = findings_in(path)
    assert (finding.code, finding.span.line) == (path.stem, int(re.search(r"ines? (\d+)", comment)[1]))
    if suggested := re.search(r"suggest ([\w-]+)", comment):
        assert f"did you mean {suggested[1]}?" in str(finding)


@pytest.mark.parametrize("path", sorted((HERE / "checked").glob("*.*")), ids=lambda path: path.name)
def test_the_findings_are_those_marked_in_the_file(path):
    marks = [re.search(r"\) ; ([a-z-]+)$", line) for line in path.read_text().splitlines()]
    assert places(findings_in(path)) == [(mark[1], line) for line, mark in enumerate(marks, 1) if mark]


@pytest.mark.parametrize(
    "path",
    [*EXAMPLES, *(ROOT / "runtime/memory").glob("*.rm"), HERE / "machines/agenda.rm"],
    ids=lambda path: path.name,
)
def test_no_false_alarm_on_the_examples(path):
    on_purpose = {"fibonacci.rm": ["redundant-save"], "garbage.rm": ["dead-assignment"]}
    expected = on_purpose.get(path.name, [])
    assert [finding.code for finding in findings_in(path)] == expected


@pytest.mark.parametrize("name", EVALUATORS)
def test_no_false_alarm_on_the_evaluators(name):
    assert check([controller_source(name)], Settings()) == []
    assert findings_in(ROOT / f"runtime/evaluator/{name}.rm") == []


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("name", ["escapes", "higher-order", "loops"])
def test_no_false_alarm_on_the_compilers_output(name, level):
    assert findings_in(repr(schemec.compile(HERE / f"flows/{name}.scm", level=level))) == []


def test_restoring_into_another_register_on_purpose_is_wrong_only_for_a_checked_stack():
    path = HERE / "machines/digit-sum-subroutine.rm"
    assert [finding.code for finding in findings_in(path)] == ["undeclared-register"]
    assert ("restore-mismatch", "error") in [finding[:2] for finding in findings_in(path, stack="checked")]


def test_restores_may_cross_when_each_register_has_its_own_stack():
    codes = [finding.code for finding in findings_in(HERE / "mistakes/restore-mismatch.rm", stack="per-register")]
    assert "restore-mismatch" not in codes


def test_operations_from_a_file_are_known_with_their_numbers_of_inputs():
    ops = (source_from_text("ops", "(define (half x) (/ x 2))"),)
    assert findings_in("(assign a (op half) (reg a))", ops=ops) == []
    assert places(findings_in("(assign a (op half))", ops=ops)) == [("wrong-argument-count", 1)]


def test_a_misspelt_variable_gets_the_nearest_name_in_scope():
    [finding] = findings_in("(define (area radius) (* radious 2))")
    assert finding.hints == ["did you mean radius?"]


def test_a_name_is_only_in_doubt_when_an_unknown_file_is_loaded():
    assert [finding[:2] for finding in findings_in("(load (read)) mystery")] == [("unbound-variable", "warning")]


def test_text_that_cannot_be_read_is_a_finding():
    assert places(findings_in("1\n(define (f x)\n  x")) == [("syntax-error", 2)]


def test_no_false_alarm_on_an_evaluator_with_the_books_driver_loop():
    routines, _, _ = controller_source("standard").text.partition("\nunknown-expression-type\n")
    text = (HERE / "machines/driver-loop.rm").read_text() + routines
    assert findings_in(text) == []
    wasteful = text.replace("ev-self-eval\n", "ev-self-eval\n(save env) (restore env)\n")
    assert [finding.code for finding in findings_in(wasteful)] == ["redundant-save"]


@given(wild_controllers(), st.sampled_from(["shared", "checked", "per-register"]))
def test_every_finding_in_any_machine_has_a_place(text, stack):
    assert all(finding.span for finding in findings_in(text, stack=stack))


def test_a_variable_out_of_reach_gets_the_hint_that_a_run_gives():
    program = "(let ((a 1) (b (+ a 1))) b)"
    [finding] = findings_in(program)
    assert finding.hints
    assert finding.hints[0] in str(schemec.run(program).error)


def test_a_value_overwritten_past_a_label_points_to_the_missing_goto():
    [finding] = findings_in("(assign val (const 0))\nbase-case\n(assign val (const 1))")
    assert finding.hints == ["the machine runs on into base-case, where line 3 overwrites it"]


@pytest.mark.parametrize(
    ("operations", "instruction", "codes"),
    [
        ("'()", "(goto (label nowhere))", ["undefined-label"]),
        ("(list (list '+ +))", "(assign a (op half) (reg a))", ["unknown-operation"]),
        ("(list (list 'half list))", "(assign a (op half) (reg a))", []),
        ("`((car ,list))", "(assign a (op car) (reg a) (reg a))", []),
        ("`((car ,car))", "(assign a (op car) (reg a) (reg a))", ["wrong-argument-count"]),
        ("(append '() `((half ,list)))", "(assign a (op half) (reg a))", []),
        ("(append '() '())", "(assign a (op half) (reg a))", ["unknown-operation"]),
    ],
)
def test_a_controller_given_to_make_machine_is_checked(operations, instruction, codes):
    for program in ("(make-machine '(a) {}\n'({}))", "(define ops {})\n(define text '({})) (make-machine ops text)"):
        assert places(findings_in(program.format(operations, instruction))) == [(code, 2) for code in codes]


def test_a_loaded_simulator_may_have_its_own_syntax(tmp_path):
    (tmp_path / "simulator.scm").write_text("(define (make-machine registers operations text) text)")
    program = tmp_path / "machine.scm"
    for controller, expected in [
        ("(assign r + $r 1) (test < $r 9) (branch ^end) end", []),
        ("(goto ^end) end", []),
        ("(save a) (save b) (assign a (op own)) (assign b (op own)) (restore a) (restore b)", []),
        ("(goto (label nowhere))", [("undefined-label", "warning")]),
    ]:
        program.write_text(f"""(load "simulator.scm") (make-machine '(a b r) '() '({controller}))""")
        assert [finding[:2] for finding in findings_in(program)] == expected


def test_the_flag_may_be_set_from_outside():
    controller = "(assign a (const 1)) (branch (label done)) (assign a (const 2)) done"
    assert [finding[:2] for finding in findings_in(controller)] == [("branch-without-test", "warning")]
    program = f"(define m (make-machine '(a) '() '({controller}))) (set-register-contents! m 'flag #t) (start m)"
    assert findings_in(program) == []


def test_computed_machines_are_checked_without_the_programs_work(capsys, tmp_path):
    path, log = tmp_path / "machines.scm", tmp_path / "log"
    path.write_text((HERE / "machines/computed.scm").read_text().replace("LOG", log.as_posix()))
    assert places(findings_in(path)) == [("endless-loop", 8), ("wrong-argument-count", 12)]
    assert capsys.readouterr() == ("", "")
    assert not log.exists()
    chosen = ChosenSource(read_source(str(path)), "halver")
    assert places(check([chosen], Settings())) == [("wrong-argument-count", 12)]


def test_each_controller_of_a_file_is_checked_with_the_definitions_beside_it():
    text = """(define (half x) (/ y 2))
        (controller top (assign a (op half) (reg a)) (goto (label end)) end)
        (controller top (assign b (op double) (reg b)) (goto (label end)) end)"""
    assert places(findings_in(text)) == [("unbound-variable", 1), ("unknown-operation", 3)]


def test_only_files_of_operations_have_the_books_selectors_without_defining_them():
    definition = "(define (newest env) (frame-values (first-frame env)))"
    assert [finding.code for finding in findings_in(definition)] == ["unbound-variable"] * 2
    assert findings_in(f'(load "ch5-compiler.scm") {definition}') == []
    assert findings_in(f"{definition} (controller (assign val (op newest) (reg env)))") == []


@pytest.mark.parametrize("register", ["env", "proc", "argl"])
def test_compiled_code_must_preserve_what_it_needs_after_a_call(register):
    listing = repr(schemec.compile("(define (f g x) (g x (g x) (g x)))"))
    assert findings_in(listing) == []
    careless = re.sub(rf"\((save|restore) {register}\)", "", listing)
    findings = findings_in(careless)
    assert {finding.code for finding in findings} == {"unsaved-register"}
    assert all(f"needs {register}," in finding.message for finding in findings)


def test_an_evaluator_must_save_what_it_needs_after_evaluating():
    before, label, after = controller_source("standard").text.partition("\nev-if\n")
    careless = after.replace("(save env)", "", 1).replace("(restore env)", "", 1)
    assert [finding.code for finding in findings_in(before + label + careless)] == ["unsaved-register"]


def test_a_program_with_its_own_simulator_may_have_its_own_instructions():
    assert findings_in("(define (make-machine a b c) c) (make-machine '() '() '((increment a)))") == []
