from fractions import Fraction

import pytest
import sexpdata
from sexpdata import Symbol

import schemec
from tests.folders import ROOT

FACTORIAL = "(define (factorial n) (if (= n 1) 1 (* (factorial (- n 1)) n)))"
MACHINE = "(controller (assign val (reg n)))"


def test_compile_gives_needs_modifies_and_statements():
    sequence = schemec.compile("x", target="proc", linkage="somewhere")
    assert (sequence.needs, sequence.modifies) == ({"env"}, {"proc"})
    assert sequence.statements == sexpdata.loads(
        "((assign proc (op lookup-variable-value) (const x) (reg env)) (goto (label somewhere)))"
    )


def test_compile_raises_a_located_error():
    with pytest.raises(schemec.Error) as caught:
        schemec.compile("\n  (if)")
    assert (caught.value.line, caught.value.column) == (2, 3)


def test_run_takes_text_paths_and_sexpdata_values(tmp_path):
    (tmp_path / "half.scm").write_text("(define (half x) (/ x 2))")
    result = schemec.run(tmp_path / "half.scm", "(define n 3)", [Symbol("list"), [Symbol("half"), Symbol("n")], "s"])
    assert (result.value, result.text) == ([Fraction(3, 2), "s"], '(3/2 "s")')


def test_run_reads_the_given_input_and_keeps_output_up_to_an_error():
    result = schemec.run("(display (read)) (car 1)", stdin="(a b)")
    assert (result.output, result.value, result.error.column) == ("(a b)", None, 18)


def test_two_runs_share_nothing():
    schemec.run("(define leaked 1) (set! car cdr) (define-syntax if (syntax-rules () ((_ . x) 0)))")
    assert schemec.run("(if #t (car '(1)) 2)").value == 1
    assert schemec.run("leaked").error.message == "unbound variable: leaked"


def test_compare_gives_each_form_and_the_totals():
    comparison = schemec.compare(FACTORIAL, "(factorial 5)")
    assert [comparison.forms[1][mode].pushes for mode in ("interpreted", "mixed", "compiled")] == [144, 31, 26]
    assert (comparison.agree, comparison.interpreted.pushes, comparison.optimised) == (True, 147, None)


def test_the_modes_get_the_same_input_and_random_numbers():
    comparison = schemec.compare("(display (read)) (random 1000000000)", stdin="42")
    assert (comparison.agree, comparison.interpreted.output) == (True, "42")


def test_a_notebook_shows_a_programs_text_as_text():
    for shown in (schemec.run('"<b>"'), schemec.compare('"<b>"')):
        assert "&lt;b&gt;" in shown._repr_html_()
        assert "<b>" not in shown._repr_html_()


@pytest.mark.parametrize("options", [{"mode": "fast"}, {"level": 4}, {"engine": "slow"}, {"heap": 10}])
def test_a_wrong_option_is_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        schemec.run("1", **options)


@pytest.mark.parametrize(
    ("call", "problem", "message"),
    [
        (lambda: schemec.run("1", mode="compiled", evaluator="lazy"), ValueError, "interprets nothing"),
        (lambda: schemec.run("1", evaluator="lazzy"), ValueError, "did you mean lazy"),
        (lambda: schemec.run("1", max_steps=-1), ValueError, "max_steps"),
        (lambda: schemec.run("1", memory="mark-sweep", stack="per-register"), ValueError, "^stack per-register"),
        (lambda: schemec.run("1", trace=True), TypeError, "no option 'trace'"),
        (lambda: schemec.compare("1", mode="mixed"), TypeError, "no option 'mode'"),
        (lambda: schemec.run("factorial.scm"), ValueError, "pathlib.Path"),
        (lambda: schemec.Machine("gcd.rm"), ValueError, "pathlib.Path"),
        (lambda: schemec.run(print), TypeError, "a program is text"),
        (lambda: schemec.compare(MACHINE), schemec.Error, "use schemec.Machine"),
        (lambda: schemec.compile(MACHINE), schemec.Error, "use schemec.Machine"),
        (lambda: schemec.Machine(FACTORIAL), schemec.Error, "use schemec.run"),
        (lambda: schemec.call_graph(MACHINE, level=2), ValueError, "not compiled"),
    ],
)
def test_a_misuse_says_what_to_do(call, problem, message):
    with pytest.raises(problem, match=message):
        call()


def test_run_sends_register_code_to_machine():
    assert "use schemec.Machine" in schemec.run(MACHINE).error.message


def test_compiled_code_can_be_run_and_analysed():
    code = schemec.compile(FACTORIAL, "(factorial 5)")
    assert schemec.Machine(code).run().value == 120
    assert "factorial" in schemec.call_graph(code)


def test_a_hint_for_a_machine_is_in_python():
    assert "machine['n'] = VALUE" in str(schemec.Machine(MACHINE).run().error)


@pytest.mark.parametrize(
    "options",
    [
        {"level": 2},
        {"evaluator": "standard"},
        {"evaluator": ROOT / "programs/evaluators/symbol-operator.rm"},
        {"memory": "stop-and-copy", "heap": 500},
        {"max_steps": 5},
        {"max_stack": 5},
        {"fold_case": True},
        {"seed": 2},
    ],
)
def test_an_option_has_its_effect(options):
    program = FACTORIAL, "(list 'A (random 1000000) (factorial 5))"
    assert repr(schemec.run(*program, **{"seed": 1} | options)) != repr(schemec.run(*program, seed=1))


def test_a_comparison_has_the_first_error():
    assert (schemec.compare("(car 1)").error.line, schemec.compare("1").error) == (1, None)
