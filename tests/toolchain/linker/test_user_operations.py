"""Operations in Scheme that take environments apart, or replace them by lists, and evaluators that bring their own."""

from io import StringIO
from pathlib import Path

import pytest

from runtime.data.errors import Error
from runtime.data.source import Source
from runtime.evaluator.controllers import controller_source
from runtime.text.files import read_source
from tests.folders import ROOT
from toolchain.compiler.choice import ChosenCompiler
from toolchain.linker.running import open_session, run_program, with_text
from toolchain.linker.settings import MEMORIES, Settings
from toolchain.linker.streams import Streams
from toolchain.syntax.book import book_source
from toolchain.syntax.loading import compiler_source
from toolchain.syntax.programs import read_program

FILES = Path(__file__).parent / "operations"
EXERCISES = ROOT / "programs/exercises"
STATE = (FILES / "state.scm").read_text()
FACTORIAL = "(define (factorial n) (if (= n 1) 1 (* (factorial (- n 1)) n))) (factorial 5)"


def run(text, stdin="", name="program.scm", **options):
    """The run of each form, and what was printed on stdout and on stderr."""
    streams, runs = Streams(StringIO(stdin), StringIO(), StringIO()), []
    session = open_session(Settings(**options), streams)
    program = read_program([Source(str(name), text)], warnings=streams.stderr)
    run_program(program, session, lambda _, each: runs.append(with_text(each)))
    return runs, streams.stdout.getvalue(), streams.stderr.getvalue()


def last(text, **options):
    return run(text, **options)[0][-1]


def with_ops(*names):
    return {"mode": "interpreted", "ops": tuple(read_source(str(FILES / f"{name}.scm")) for name in names)}


def ops_of(text):
    return {"mode": "interpreted", "ops": (Source("ops.scm", text),)}


def evaluator_file(tmp_path, definitions="", operations="'()", controller=None):
    controller = controller or controller_source("standard").text
    path = tmp_path / "mine.scm"
    path.write_text(f"{definitions}\n(define eceval (make-machine {operations} '(\n{controller})))\n(start eceval)")
    return str(path)


@pytest.mark.parametrize("engine", ("fast", "step"))
@pytest.mark.parametrize("files", ["lookup", "assign", "extend", "lookup assign extend", "association-lists"])
def test_own_operations_on_environments_change_no_value_and_no_count(files, engine):
    expected = run(STATE, mode="interpreted")[0]
    runs = run(STATE, engine=engine, **with_ops(*files.split()))[0]
    assert [(each.text, each.counts) for each in runs] == [(each.text, each.counts) for each in expected]
    assert runs[-1].text == "465"


@pytest.mark.parametrize("memory", MEMORIES)
@pytest.mark.parametrize("files", ["lookup assign", "extend"])
def test_they_work_on_environments_in_vector_memory(files, memory):
    result = last(STATE.replace("30", "12"), memory=memory, heap=150, **with_ops(*files.split()))
    assert result.text == "78"


@pytest.mark.parametrize("files", ["lookup assign", "extend"])
def test_the_library_is_in_the_global_frame(files):
    text = "(map (lambda (x) (case x ((1) 'one) (else `(,x)))) '(1 2))"
    assert last(text, **with_ops(*files.split())).text == "(one (2))"


def test_a_variable_without_a_value_holds_the_books_symbol():
    assert last("((lambda () (define a b) (define b 1) a))", **with_ops("lookup")).text == "*unassigned*"


def test_a_binding_can_be_added_at_the_end_of_a_frame():
    ops = """(define (define-variable! name value env)
               (set-cdr! (last-pair (caar env)) (list name))
               (set-cdr! (last-pair (cdar env)) (list value)))"""
    assert last("((lambda (a) (if a (define b 2)) (+ a b)) 1)", **ops_of(ops)).text == "3"


@pytest.mark.parametrize("change", ["(set-cdr! env '())", "(set-car! (car env) '())", "(set-car! (caar env) 'x)"])
def test_a_change_that_cannot_take_effect_is_an_error(change):
    error = last("x", **ops_of(f"(define (lookup-variable-value name env) {change})")).error
    assert "cannot be changed like this" in error.message and error.file == "ops.scm"


def test_redefining_what_the_support_calls_takes_effect():
    ops = """(load "ch5-eceval-support.scm")
             (define (make-frame variables values) (display variables) (cons variables values))"""
    assert run("((lambda (a b) a) 1 2)", **ops_of(ops))[1].endswith("(a b)")


def test_an_operation_can_take_the_machines_procedures_apart():
    ops = """(define (true? value)
               (display (list (procedure-parameters value)
                              (eq? (procedure-environment value) the-global-environment))))"""
    assert run("(if (lambda (a) a) 1 2)", **ops_of(ops))[1] == "((a) #t)"


def test_the_books_operations_left_alone_are_the_built_in_ones():
    options = {"evaluator": str(EXERCISES / "5.32.scm")}
    assert last("(map (lambda (x) (* x x)) '(1 2))", **options).text == "(1 4)"
    assert str(last("(list (car 5))", **options).error) == str(last("(list (car 5))").error)


def test_the_list_of_operations_decides_and_needs_no_load(tmp_path):
    operations = (
        """`((if? ,if?) (lookup-variable-value ,lookup-variable-value) (true? ,(lambda (x) (not (eq? x 0)))))"""
    )
    runs, _, warnings = run("(if 0 'yes 'no)", evaluator=evaluator_file(tmp_path, "", operations))
    assert (runs[0].text, warnings) == ("no", "")


def test_one_of_the_books_procedures_can_take_the_place_of_another(tmp_path):
    evaluator = evaluator_file(tmp_path, "", "(list (list 'if-consequent if-alternative))")
    assert last("(if 1 2 3)", evaluator=evaluator).text == "3"


@pytest.mark.parametrize("mode", ["interpreted", "mixed"])
def test_the_users_own_support_files_are_used(tmp_path, mode):
    (tmp_path / "ch5-syntax.scm").write_text(compiler_source("syntax").text)
    (tmp_path / "support.scm").write_text(book_source("ch5-eceval-support").text.replace("(* ,*)", "(* ,+)"))
    result = last(FACTORIAL, evaluator=evaluator_file(tmp_path, '(load "ch5-syntax") (load "support")'), mode=mode)
    assert (result.text, result.counts.pushes) == ("15", 144 if mode == "interpreted" else 31)


@pytest.mark.parametrize("engine", ("fast", "step"))
@pytest.mark.parametrize("files", ["lexical-compiler", "lookup assign", "extend", "association-lists"])
def test_a_compilers_operations_have_environments_as_lists_too(files, engine):
    text = "".join((FILES / f"{name}.scm").read_text() for name in files.split())
    compiler = ChosenCompiler("mine", Source(str(FILES / "mine.scm"), text), StringIO())
    runs, output, _ = run(STATE, compiler=compiler, engine=engine)
    assert (runs[-1].text, runs[-1].counts.pushes) == ("465", last(STATE).counts.pushes)
    assert bool(output) == (files == "lexical-compiler")


def test_a_quoted_controller_has_the_procedures_of_its_file(tmp_path):
    (tmp_path / "mine.scm").write_text("""(define (double e) (* 2 e))
        (define text '(eval-dispatch (assign val (op double) (reg exp)) (goto (reg continue))))""")
    assert last("5", evaluator=str(tmp_path / "mine.scm")).text == "10"


def test_register_code_has_the_definitions_beside_it(tmp_path):
    (tmp_path / "mine.rm").write_text(controller_source("standard").text + "(define (true? x) (eq? x 'yes))")
    assert last("(if #t 1 2)", evaluator=str(tmp_path / "mine.rm")).text == "2"


def test_a_form_of_the_file_that_fails_is_reported(tmp_path):
    runs, _, warnings = run("(+ 1 2)", evaluator=evaluator_file(tmp_path, "", "nowhere"))
    assert runs[0].text == "3" and "was passed over: unbound variable: nowhere" in warnings


def test_macros_work_with_the_books_self_evaluating(tmp_path):
    evaluator = evaluator_file(tmp_path, "(define (self-evaluating? e) (or (number? e) (string? e)))")
    assert last("(list (and (= 1 2) 3) (when 1 2))", evaluator=evaluator).text == "(#f 2)"


def test_a_test_for_a_macro_is_reported(tmp_path):
    controller = "eval-dispatch (test (op unless?) (reg exp)) (assign val (reg exp)) (goto (reg continue))"
    evaluator = evaluator_file(tmp_path, "(define (unless? e) (tagged-list? e 'unless))", controller=controller)
    assert "unless is a macro" in run("1", evaluator=evaluator)[2]


def test_own_primitives_are_the_only_ones(tmp_path):
    evaluator = evaluator_file(tmp_path, "(define primitive-procedures (list (list 'plus +)))")
    runs = run("(plus 1 2) (+ 1 2)", evaluator=evaluator)[0]
    assert (runs[0].text, runs[1].error.message, runs[1].error.column) == ("3", "unbound variable: +", 13)
    with pytest.raises(Error, match="cannot be in vector memory"):
        run("1", evaluator=evaluator, memory=MEMORIES[0])


@pytest.mark.parametrize(("mode", "engine"), [("interpreted", "fast"), ("mixed", "step")])
@pytest.mark.parametrize(("exercise", "pushes"), [("5.24", 144), ("5.30", 144), ("5.32", 108)])
def test_the_solutions_as_evaluators(exercise, pushes, mode, engine):
    result = last(FACTORIAL, evaluator=str(EXERCISES / f"{exercise}.scm"), mode=mode, engine=engine)
    assert result.text == "120"
    assert result.counts.pushes == (pushes if mode == "interpreted" else 31 - 2 * (exercise == "5.32"))


@pytest.mark.parametrize(("exercise", "pushes"), [("5.24", 144), ("5.30", 144), ("5.32", 108)])
def test_the_solutions_run_by_themselves(exercise, pushes):
    runs, output, _ = run((EXERCISES / f"{exercise}.scm").read_text(), stdin=FACTORIAL)
    assert not runs[-1].stop
    assert f"(total-pushes = {pushes} maximum-depth = 28)\n;;; EC-Eval value:\n120" in output


def test_cond_as_a_special_form_loops_in_constant_space():
    text = "(define (loop n) (cond ((= n 0) 'done) ((odd? n) (loop (- n 1))) (else (loop (- n 1))))) (loop 4) (loop 40)"
    _, few, many = run(text, evaluator=str(EXERCISES / "5.24.scm"))[0]
    assert (many.text, many.counts.max_depth) == ("done", few.counts.max_depth)
    assert few.counts.pushes != run(text, mode="interpreted")[0][1].counts.pushes


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("nowhere", "(unbound-variable nowhere)"),
        ("(set! nowhere 1)", "(unbound-variable nowhere)"),
        ("((lambda (a) a))", "(wrong-number-of-arguments (a) ())"),
        ("(+ 1 (car 0))", "(bad-arguments car (0))"),
        ("(/ 1 0)", "(bad-arguments / (1 0))"),
    ],
)
def test_the_evaluator_that_catches_errors(text, reason):
    path = EXERCISES / "5.30.scm"
    assert last(text, evaluator=str(path)).error.message == f"the evaluator signalled an error: {reason}"
    output = run(path.read_text(), stdin=f"{text} (+ 1 2)")[1]
    assert reason in output and ";;; EC-Eval value:\n3" in output


@pytest.mark.parametrize(
    "files",
    ["load-eceval", "load-eceval-compiler.scm", "ch5-eceval.scm", "ch5-regsim ch5-eceval-support ch5-eceval-compiler"],
)
def test_the_books_evaluator_can_be_loaded_and_started(files):
    loads = "".join(f'(load "{name}")' for name in files.split())
    text = loads + "(define the-global-environment (setup-environment)) (start eceval)"
    _, output, notes = run(text, stdin=f"(5) {FACTORIAL}")
    assert "unknown-procedure-type-error" in output and "(total-pushes = 144 maximum-depth = 28)" in output
    assert notes.count("note:") == len(files.split()) and "warning" not in notes


def test_compiled_code_can_be_assembled_into_the_books_evaluator():
    text = """(load "load-eceval-compiler.scm")
              (define code (compile '(define (factorial n) (if (= n 1) 1 (* (factorial (- n 1)) n))) 'val 'return))
              (set-register-contents! eceval 'val (assemble (statements code) eceval))
              (set-register-contents! eceval 'flag true)
              (start eceval)"""
    assert "(total-pushes = 31 maximum-depth = 14)" in run(text, stdin="(factorial 5)")[1]


def test_a_users_copy_of_one_of_the_books_files_is_used_by_the_others(tmp_path):
    (tmp_path / "ch5-syntax.scm").write_text("(define (quoted? exp) 'mine)")
    assert last('(load "ch5-eceval-support.scm") (quoted? 1)', name=tmp_path / "program.scm").text == "mine"


def test_a_program_is_warned_of_a_redefinition_that_has_no_effect():
    assert run("(define (make-save inst) 1) (make-machine '() '())")[2].count("does not use make-save") == 1
