"""The built-in evaluators, and those that users write."""

from functools import partial
from io import StringIO
from pathlib import Path

import pytest

from runtime.data.errors import Error, MachineFault
from runtime.data.source import Source
from runtime.data.values import Pair
from runtime.evaluator.controllers import EVALUATORS, controller_source
from runtime.table import OPERATIONS
from runtime.text.files import read_source
from runtime.text.printer import write
from runtime.text.reader import plain, read_all
from tests.folders import ROOT
from toolchain.linker.running import with_text
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams

FILES = Path(__file__).parent / "evaluators"
SYMBOL_OPERATOR = ROOT / "programs/evaluators/symbol-operator.rm"
FACTORIALS = (FILES / "factorials.scm").read_text()
PROGRAMS = [(FILES / name).read_text() for name in ("derived-forms.scm", "library.scm")]
OWN = [FILES / name for name in ("derived.rm", "constructors.rm", "driver-loop.rm")] + [SYMBOL_OPERATOR]


def short(evaluator):
    return Path(evaluator).stem


def run_forms(evaluator, text, mode="interpreted", **options):
    """Each form's run under an evaluator."""
    settings = Settings(mode=mode, evaluator=str(evaluator), **options)
    session = Session(settings, Streams(StringIO(), StringIO(), StringIO()))
    session.check_evaluator()
    return [with_text(session.evaluate(*form)) for form in read_all(Source("program", text))]


@pytest.fixture(params=("fast", "step"))
def runs(request):
    return partial(run_forms, engine=request.param)


def outcomes(runs):
    return [str(run.stop) if run.stop else run.text for run in runs]


def saved(tmp_path, text):
    (tmp_path / "mine.rm").write_text(text)
    return tmp_path / "mine.rm"


@pytest.mark.parametrize("n", [1, 2, 10, 300])
def test_without_tail_recursion_both_factorials_grow(runs, n):
    *_, iterative, recursive = runs("no-tail", f"{FACTORIALS} (iterative {n}) (recursive {n})")
    assert iterative.counts[:2] == (37 * n + 33, 3 * n + 14)
    assert recursive.counts[:2] == (34 * n - 16, 8 * n + 3)


def test_lazy_never_evaluates_an_ignored_argument(runs):
    assert runs("lazy", "(define (try a b) (if (= a 0) 1 b)) (try 0 (/ 1 0))")[-1].text == "1"


def test_lazy_evaluates_an_argument_once(runs):
    text = "(define n 0) (define (twice x) (+ x x)) (twice (begin (set! n (+ n 1)) 10)) n"
    assert outcomes(runs("lazy", text))[2:] == ["20", "1"]


def test_lazy_defines_a_global_without_forcing_it(runs):
    text = "(define n 0) (define (id x) (set! n (+ n 1)) x) (define w (id (id 10))) n w n"
    assert outcomes(runs("lazy", text))[3:] == ["1", "10", "2"]


def test_lazy_makes_endless_lists_of_procedures(runs):
    text = """(define (kons a b) (lambda (m) (m a b))) (define (from n) (kons n (from (+ n 1))))
              (define (ref z n) (z (lambda (a b) (if (= n 0) a (ref b (- n 1)))))) (ref (from 0) 500)"""
    assert runs("lazy", text)[-1].text == "500"


def test_lazy_tail_calls_through_compiled_code_take_no_space(runs):
    text = "(define (loop n) (if (= n 0) 'done (apply loop (list (- n 1))))) (loop 5) (loop 500)"
    _, few, many = runs("lazy", text)
    assert (many.text, many.counts.max_depth) == ("done", few.counts.max_depth)


def test_a_loop_through_native_cond_runs_at_constant_depth(runs):
    text = "(define (loop n) (cond ((= n 0) 'done) ((odd? n) n (loop (- n 1))) (else (loop (- n 1))))) (loop 4)"
    _, few, many = runs("native-cond", text + "(loop 1000)")
    assert (many.text, many.counts.max_depth) == ("done", few.counts.max_depth)
    assert few.counts.pushes < runs("standard", text)[-1].counts.pushes


def test_a_symbol_operator_saves_two_pushes_a_call(runs):
    text = FACTORIALS + "(recursive 10) ((lambda () 1))"
    ours, standard = runs(SYMBOL_OPERATOR, text), runs("standard", text)
    calls = 4 * 9 + 2
    assert ours[-2].counts.pushes == standard[-2].counts.pushes - 2 * calls
    assert ours[-1].counts.pushes == standard[-1].counts.pushes


@pytest.mark.parametrize("mode", ["interpreted", "mixed"])
@pytest.mark.parametrize("evaluator", [*EVALUATORS, *OWN], ids=short)
def test_every_evaluator_gives_what_compiled_code_gives(runs, evaluator, mode):
    for text in PROGRAMS:
        expected = runs("standard", text, "compiled")
        assert not any(run.stop for run in expected)
        assert outcomes(runs(evaluator, text, mode)) == outcomes(expected)


@pytest.mark.parametrize("evaluator", EVALUATORS)
def test_built_in_evaluators_restore_each_register_from_itself(runs, evaluator):
    assert not any(run.stop for text in PROGRAMS for run in runs(evaluator, text, stack="checked"))


@pytest.mark.parametrize("evaluator", [*EVALUATORS, SYMBOL_OPERATOR], ids=short)
def test_a_printed_controller_runs_with_equal_counts(runs, tmp_path, evaluator):
    text = controller_source(str(evaluator)).text
    assert "(extends" not in text and "; Expects" in text
    for program in PROGRAMS:
        assert [run.counts for run in runs(saved(tmp_path, text), program)] == [
            run.counts for run in runs(evaluator, program)
        ]


@pytest.mark.parametrize("evaluator", [*EVALUATORS, *OWN], ids=short)
def test_the_engines_agree_once_the_evaluator_is_hot(evaluator):
    text = (FILES / "hot.scm").read_text()
    fast, step = (run_forms(evaluator, text, engine=engine) for engine in ("fast", "step"))
    assert outcomes(fast) == outcomes(step) and [run.counts for run in fast] == [run.counts for run in step]
    assert fast[-2].text == "30000" and fast[-1].error.message.startswith("car: argument 1")


MISTAKES = """
(define (f x) (+ 1 x))
(f (car 5))
(f nowhere)
(f 1 2)
(5 (f 1))
(cond ((= 1 2) 1) ((car 5) 2))
(cond (#f 1) (nowhere 2))
(cond (#f 1) (else nowhere))
(let ((a 1) (b nowhere)) (list a b))
(let* ((a 1) (b (f a))) (f b) (f 'b))
(list (and 1 nowhere) 2)
(list (or #f (car 1) 2) 2)
(car (let ((a 1)) (cond (a a))))
"""


@pytest.mark.parametrize("evaluator", [*EVALUATORS, *OWN[:2], SYMBOL_OPERATOR], ids=short)
def test_a_programs_errors_keep_their_places(runs, evaluator):
    expected = runs("standard", MISTAKES, "compiled")
    assert all(run.error for run in expected[1:])
    found = runs(evaluator, MISTAKES)
    if evaluator in ("lazy", OWN[0]):  # one also waits for thunks, and the other rewrites derived forms as it runs
        for run in [*found[1:], *expected[1:]]:
            run.error.callers = ()
    assert outcomes(found) == outcomes(expected)


def test_a_rewritten_let_knows_its_definitions_beforehand(runs):
    (_, run) = runs(FILES / "derived.rm", "(define a 1) (let () (define b a) (define a 2) b)")
    assert run.error.message == "unassigned variable: a"


def test_a_derived_form_reaches_only_a_controller_that_tests_for_it(runs):
    text = "(cond (#f 1) (else 2)) (let ((x 1)) x)"
    native, standard = runs("native-cond", text), runs("standard", text)
    assert native[0].counts != standard[0].counts
    assert native[1].counts.pushes == standard[1].counts.pushes


@pytest.mark.parametrize(
    ("name", "form", "rewritten"),
    [
        ("cond->if", "(cond (a 1) (b 2 3))", "(if a 1 (if b (begin 2 3) false))"),
        ("let->combination", "(let ((a 1) (b 2)) a b)", "((lambda (a b) a b) 1 2)"),
        ("let->combination", "(let f ((a 1)) a)", "(((lambda () (define f (lambda (a) a)) f)) 1)"),
        ("let*->nested-lets", "(let* ((a 1) (b a)) b)", "(let ((a 1)) (let ((b a)) b))"),
        ("and->if", "(and a b)", "(if a b #f)"),
        ("sequence->exp", "(a)", "a"),
    ],
)
def test_plain_lists_are_rewritten_too(name, form, rewritten):
    result = OPERATIONS[name].function(plain(read_all(Source("", form))[0][0]))
    assert write(result) == rewritten


def test_an_expression_is_rewritten_once():
    session = Session(Settings(evaluator="native-cond"), Streams(StringIO(), StringIO(), StringIO()))
    expression = session.expression(*read_all(Source("", "(cond (a 1) (b 2))"))[0])
    rewrite = OPERATIONS["cond->if"].function
    assert isinstance(rewrite(expression), Pair) and rewrite(expression) is rewrite(expression)


@pytest.mark.parametrize("wrapper", ["{}", "(controller {})", "(define eceval (make-machine '(exp) ops '({})))"])
def test_the_books_controller_counts_as_the_standard_one(runs, tmp_path, wrapper):
    typed = saved(tmp_path, wrapper.format(controller_source(str(FILES / "driver-loop.rm")).text))
    for mode in ("interpreted", "mixed"):
        text = FACTORIALS + "(recursive 5) (map (lambda (x) x) '(1 2))"
        assert [run.counts for run in runs(typed, text, mode)] == [run.counts for run in runs("standard", text, mode)]


def test_going_back_to_the_driver_loop_is_an_error_in_the_program(runs):
    error = runs(FILES / "driver-loop.rm", "(list (5 3))")[0].error
    assert (error.message, error.column) == ("the evaluator signalled an error: unknown-procedure-type-error", 7)


def test_operations_in_scheme_add_a_special_form(runs):
    text = "(define n 0) (while (< n 3) (set! n (+ n 1))) n"
    assert outcomes(runs(FILES / "while.rm", text, ops=(read_source(str(FILES / "while.scm")),))) == ["ok", "done", "3"]


@pytest.mark.parametrize("text", ["(if 1 2 3)", "(guard (e (#t 'caught)) (if 1 2 3))"])
def test_a_wrong_input_is_the_fault_of_the_controller(runs, text):
    error = runs(FILES / "swapped-restores.rm", text)[0].error
    assert isinstance(error, MachineFault)
    assert (Path(error.file).name, error.line) == ("swapped-restores.rm", 8)
    assert error.hints == [f"it was evaluating {text} at program:1:1"]


def test_a_fault_in_an_inherited_instruction_is_placed_in_the_printed_base(runs, tmp_path):
    error = runs(saved(tmp_path, "(extends standard) (replace ev-if (save exp))"), "(if 1 2 3)")[0].error
    assert error.message == "cannot restore exp: the stack is empty"
    assert controller_source("standard").line(error.line) == "  (restore exp)"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "it has no label eval-dispatch"),
        ("(define (f x) x)", "it has no label eval-dispatch"),
        ("eval-dispatch (assign val (op cond->iff) (reg exp))", "did you mean cond->if?"),
        ("eval-dispatch (goto (label nowhere))", "mine.rm:1:15: error: there is no label nowhere"),
        ("eval-dispatch (asign val (reg exp))", "did you mean assign?"),
        ("(extends)", "extends takes the name of one evaluator"),
        ("(extends standrad)", "did you mean standard?"),
        ("(extends lazy) (save exp)", "say where this goes"),
        ("(extends lazy) (replace force-itt)", "did you mean force-it?"),
        ("(extends standard) (replace ev-if (save val))", "there is no (save val) between ev-if and the next label"),
        ("(extends standard) (before ev-if ev-begin)", "expected (before LABEL) or"),
        ("(extends standard) (replace ev-if)", "there is no label ev-if"),
    ],
)
def test_mistakes_in_a_controller_are_found_before_it_runs(runs, tmp_path, text, complaint):
    with pytest.raises(Error) as caught:
        runs(saved(tmp_path, text), "")
    assert complaint in str(caught.value)
