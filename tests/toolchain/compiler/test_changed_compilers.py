"""--compiler FILE: what the file can change, and how its mistakes are reported."""

import json
from pathlib import Path

import pytest

import schemec
from tests.folders import PROGRAMS

COMPILERS = Path(__file__).parent / "compilers"
EXERCISES = PROGRAMS / "exercises"
FACTORIAL, ORDER = PROGRAMS / "factorial.scm", PROGRAMS / "operand-order.scm"


@pytest.mark.parametrize("engine", ["step", "fast"])
def test_the_files_procedures_are_operations_that_use_the_programs_ports(engine):
    program = "(define (double n) 'the-programs-own) (with-output-to-string (lambda () (write (+ 1 2))))"
    result = schemec.run(program, compiler=COMPILERS / "doubled-numbers.scm", engine=engine)
    assert result.value == "doubling doubling 6"


def test_a_file_as_readers_write_them(command):
    mine = COMPILERS / "as-readers-write.scm"
    done = command("compile", FACTORIAL, "--compiler", mine)
    assert (done.stdout, done.stderr) == (command("compile", FACTORIAL).stdout, "8\n")
    macros = "(define-syntax twice (syntax-rules () ((_ e) (list e e)))) (let* ((x #\\a)) (twice (and x #t '#(1))))"
    assert schemec.run(macros, compiler=mine).text == "(#(1) #(1))"


def test_a_file_may_number_its_labels_from_elsewhere(file):
    mine = file("(define label-counter 100) (compile '(if a b c) 'val 'next)", "mine.scm")
    assert "entry102" in str(schemec.compile("(lambda () 1)", compiler=mine))


def test_a_form_with_a_generator_of_its_own_is_not_rewritten():
    result = schemec.run("(let ((x 1)) (and x (or #f 2) ((constantly a))))", compiler=COMPILERS / "native-and.scm")
    assert result.text == "(and 1 2 a)"


@pytest.mark.parametrize("mode", ["compiled", "mixed"])
def test_the_program_reaches_the_same_compiler(mode):
    doubled = schemec.run("(compile-and-run '21)", mode=mode, compiler=COMPILERS / "doubled-numbers.scm")
    assert doubled.value == 42
    listed = schemec.run("(statements (compile '(+ a b) 'val 'next))", mode=mode, compiler="open-coding")
    assert "(assign val (op +) (reg arg1) (reg arg2))" in listed.text


@pytest.mark.parametrize(
    ("compiler", "memory"), [("open-coding", "mark-sweep"), (EXERCISES / "5.36.scm", "stop-and-copy")]
)
def test_its_code_runs_over_vector_memory(compiler, memory):
    result = schemec.run(FACTORIAL, "(factorial 12) " * 5, compiler=compiler, memory=memory, heap=150)
    assert (result.text, result.gc["collections"] > 0) == ("479001600", True)


@pytest.mark.parametrize(
    "program",
    [
        "(define (f x)\n (+ 1 (car x)))\n(f 5)",
        "(define (f x) (list x\n nothing x))\n(f 5)",
        "(define (f x) x)\n(list (f 1 2))",
        "(define (f) (define a b) (define b 1) a) (f)",
        "(define (f x) (x 1))\n(let loop ((n 1)) (f n))",
    ],
)
def test_an_error_in_the_program_is_reported_as_without_the_compiler(program):
    assert str(schemec.run(program, compiler="save-everything").error) == str(schemec.run(program).error)


@pytest.mark.parametrize(
    ("text", "place", "said"),
    [
        ("(define (compile-if exp target linkage)\n (car 5))", "mine.scm:2:2", "was compiling (if (= n 1)"),
        ("(define (compile-variable exp target linkage) (statments 1))", "mine.scm:1:48", "did you mean statements?"),
        ("(define (compile-variable exp target linkage) 5)", "standard.scm", "compile gave 5, which is not"),
        ("(define (compile exp target linkage) 5)", "factorial.scm:2:1", "gave 5, which is not an instruction"),
        ("(define (compile exp target linkage) (compile exp target linkage))", "mine.scm:1", "does not finish"),
        ("(define (compile exp target linkage) (exit))", "factorial.scm:2:1", "called exit"),
        ("(define compile 5)", "schemec", "must define compile as a procedure"),
        ("\n(car 5)", "mine.scm:2:1", "while the compiler's file was being loaded"),
        ("(assign a (const 1))", "mine.scm:1:1", "this is register code"),
        ("(define (make-label name) name)", "factorial.scm", "[duplicate-label]"),
        ("(define (compile-linkage l) '(() () ((jump (reg continue)))))", "factorial.scm", "[unknown-instruction]"),
        ("(define (compile-linkage l) '(() () ((perform (op nothing)))))", "factorial.scm", "[unknown-operation]"),
        ("(define (compile-linkage l) '(() () ((goto (reg spare)))))", "factorial.scm", "was at (goto (reg spare))"),
    ],
)
def test_a_mistake_in_the_compiler_is_explained(text, place, said, command, file):
    done = command("run", FACTORIAL, "--compiler", file(text, "mine.scm"))
    heading = [line for line in done.stderr.splitlines() if ": error: " in line][-1]
    assert (done.exit_code in (1, 3), place in heading, said in done.stderr) == (True, True, True), done.stderr


@pytest.mark.parametrize(
    ("name", "code"), [("never-restores", "unbalanced-stack"), ("never-saves", "unsaved-register")]
)
def test_wrong_code_gets_the_checkers_findings_once(name, code, command):
    done = command("compare", FACTORIAL, FACTORIAL, "--compiler", COMPILERS / f"{name}.scm", "--max-steps", 10000)
    assert done.stderr.count(f"[{code}]") == 1
    assert f"{FACTORIAL}:" in done.stderr
    assert "a mistake in the compiler" in " ".join(done.stdout.split())


def test_a_file_that_changes_nothing_is_warned_of(command, file):
    done = command("run", "-e", "1", "--compiler", file("(define (perserving a b c) a)", "mine.scm"))
    assert (done.stdout, "did you mean preserving?" in done.stderr) == ("1\n", True)


def test_a_comparison_has_a_run_beside_the_books(command):
    document = json.loads(command("compare", FACTORIAL, "--compiler", "open-coding", "-O1", "--json").stdout)
    pushes = {mode: run["pushes"] for mode, run in document["forms"][-1].items() if isinstance(run, dict)}
    assert pushes == {"interpreted": 144, "mixed": 31, "compiled": 26, "changed": 8, "optimised": 8}
    assert (document["compiler"], document["agree"]) == ("open-coding", True)
    comparison = schemec.compare(FACTORIAL, compiler="open-coding")
    assert (comparison.changed.pushes, comparison.forms[-1]["changed"].text) == (8, "120")
    assert schemec.compare(FACTORIAL).changed is None


def test_a_comparison_names_the_compiler_that_mends_operand_order():
    assert "--compiler left-to-right" in " ".join(repr(schemec.compare(ORDER)).split())
    comparison = schemec.compare(ORDER, compiler="left-to-right")
    assert (comparison.changed.text, comparison.compiled.text) == ("(1 2 3)", "(3 2 1)")
    assert "left-to-right agrees with the evaluator" in " ".join(repr(comparison).split())


@pytest.mark.parametrize(
    ("arguments", "options", "reason"),
    [
        (["open-coding", "-O2"], {"level": 2}, "cannot go with"),
        (["open-coding", "--mode", "interpreted"], {"mode": "interpreted"}, "compiles nothing"),
        (["open-codng"], {}, "did you mean open-coding?"),
    ],
)
def test_what_would_be_ignored_is_refused(arguments, options, reason, command):
    done = command("run", "-e", "1", "--compiler", *arguments)
    assert (done.exit_code, reason in done.stderr) == (2, True)
    with pytest.raises(ValueError, match=reason):
        schemec.run("1", compiler=arguments[0], **options)


def test_with_an_evaluator_too_the_mode_is_mixed():
    options = {"compiler": "open-coding", "evaluator": "no-tail"}
    assert schemec.run(FACTORIAL, **options).pushes == schemec.run(FACTORIAL, mode="mixed", **options).pushes == 13


def test_a_file_called_compiler_is_still_run(command, file, tmp_path, monkeypatch):
    file("(+ 1 2)", "compiler")
    monkeypatch.chdir(tmp_path)
    assert "(+ 1 2) => 3" in command("compiler").stdout


@pytest.mark.parametrize(
    ("exercise", "own_value", "pushes"),
    [("5.36", "(1 2)", 26), ("5.37", "10", 166), ("5.38", "120", 8), ("5.42", "7", 26)],
)
def test_a_solution_runs_by_itself_and_as_the_compiler(exercise, own_value, pushes, command):
    solution = EXERCISES / f"{exercise}.scm"
    assert schemec.run(solution).text == own_value
    done = command("run", FACTORIAL, "--compiler", solution, "--json")
    result = json.loads(done.stdout)
    assert (result["value"], result["pushes"], done.stderr) == ("120", pushes, "")


def test_lexical_addresses_are_looked_up_by_the_files_own_operation():
    solution = EXERCISES / "5.42.scm"
    counter = "(define (counter . steps) (define n 0) (lambda () (set! n (+ n (car steps))) n))"
    assert "(op lexical-address-set!) (const (1 0))" in str(schemec.compile(counter, compiler=solution))
    assert schemec.run(counter, "(define c (counter 5)) (c) (c)", compiler=solution).value == 10
    too_early = schemec.run("(define (f) (define a b) (define b 1) a) (f)", compiler=solution).error
    assert (too_early.file, too_early.message) == (str(solution), "Unassigned variable at (0 1)")


@pytest.mark.parametrize(("name", "warns"), [("+", True), ("*", False)])
def test_open_coding_warns_of_a_redefinition_that_comes_too_late(command, name, warns):
    done = command("run", "-e", f"(define (f) (+ 1 2)) (define ({name} a b) 0)", "--compiler", "open-coding")
    assert (f"warning: {name} is redefined" in done.stderr) == warns
