"""Large programs expand, and endless ones are refused."""

import pytest

from runtime.data.errors import Error, LimitError
from runtime.data.source import Source
from runtime.text.reader import read_all
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Application, Begin, Constant, If, Lambda

WIDTH = 20_000
DEPTH = 9_990


def expand(text):
    expander = Expander()
    return [expander.expand(datum, span) for datum, span in read_all(Source("test.scm", text))][-1]


def last_constant(form):
    """The constant that a form ends in."""
    while not isinstance(form, Constant):
        match form:
            case If():
                form = form.consequent if getattr(form.alternative, "value", None) is False else form.alternative
            case Begin() | Lambda():
                form = form.body[-1]
            case Application():
                form = form.operator if isinstance(form.operator, Lambda) else form.operands[-1]
    return form.value


@pytest.mark.parametrize(
    ("opening", "part", "closing"),
    [
        ("(begin", "(f)", "42)"),
        ("(and", "(f)", "42)"),
        ("(or", "(f)", "42)"),
        ("(cond", "(a b)", "(else 42))"),
        ("(case (f)", "((1) b)", "(else 42))"),
        ("(let* (", "(a a)", ") 42)"),
        ("(define-syntax final (syntax-rules () ((_ a) a) ((_ a b ...) (final b ...)))) (final", "1", "42)"),
    ],
)
def test_a_form_may_be_very_long(opening, part, closing):
    assert last_constant(expand(" ".join([opening, *[part] * WIDTH, closing]))) == 42


@pytest.mark.parametrize("opening", ["(f", "(let ((a a))", "(lambda ()", "(or (f)", "(delay"])
def test_forms_may_nest_very_deeply(opening):
    assert last_constant(expand(f"{opening} " * DEPTH + "42" + ")" * DEPTH)) == 42


@pytest.mark.parametrize(
    "template",
    ["(m x ...)", "(+ 1 (m x ...))", "(m x ... x ...)", "(m (x ...) (x ...))", "(let () (define (f) (m)) 1)"],
)
def test_a_macro_that_never_stops_is_refused(template):
    with pytest.raises(LimitError, match="the expansion of m does not stop") as caught:
        expand(f"(define-syntax m (syntax-rules () ((_ x ...) {template})))\n(m 1)")
    assert "this comes from the use of m at test.scm:2:1" in caught.value.hints


def test_a_macro_that_doubles_its_operand_too_often_is_refused():
    with pytest.raises(LimitError, match="twice"):
        expand("(define-syntax twice (syntax-rules () ((_ x) (+ x x))))" + "(twice " * 60 + "1" + ")" * 60)


@pytest.mark.parametrize(
    "text",
    [
        "#0=(f #0#)",
        "#0=(f . #0#)",
        "#0=(define (f) #0#)",
        "(lambda #0=(a . #0#) 1)",
        "(define #0=(#0#) 1)",
        "`#0=(,a . #0#)",
        "(import #0=(only #0# a))",
        "(define-library (a) #0=(cond-expand (else #0#))) (import (a))",
        "(amb . #0=(1 . #0#))",
        "(define-syntax m (syntax-rules () ((_) #0=(#0#))))",
    ],
)
def test_circular_text_is_refused(text):
    with pytest.raises(Error) as caught:
        expand(text)
    assert caught.value.file == "test.scm"
