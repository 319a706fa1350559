from fractions import Fraction

import pytest
import sexpdata
from sexpdata import Symbol

import schemec

FACTORIAL = "(define (factorial n) (if (= n 1) 1 (* (factorial (- n 1)) n)))"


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


@pytest.mark.parametrize("options", [{"mode": "fast"}, {"level": 3}, {"engine": "slow"}, {"heap": 10}])
def test_a_wrong_option_is_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        schemec.run("1", **options)
