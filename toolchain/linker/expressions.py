"""Core forms as the list structure that the evaluator takes apart."""

from collections.abc import Sequence

from runtime.data.source import Span
from runtime.data.values import NIL, Pair, Symbol, Value, symbol
from runtime.evaluator.derived import DerivedForm
from runtime.evaluator.syntax import Body, Call, Syntax
from runtime.machine.addresses import Site
from toolchain.python_limits import deep_recursion
from toolchain.syntax.forms import (
    Application,
    Assignment,
    Begin,
    Constant,
    Definition,
    Derived,
    Form,
    If,
    Lambda,
    Part,
    Reference,
    Variable,
)

QUOTE, SET, DEFINE, IF, LAMBDA, BEGIN = map(symbol, ["quote", "set!", "define", "if", "lambda", "begin"])


def to_expression(form: Form) -> Value:
    with deep_recursion():
        return _expression(form)


def _expression(form: Form) -> Value:
    match form:
        case Constant(value, _, quoted):
            if quoted or value is NIL or isinstance(value, Pair | Symbol):
                return Syntax(QUOTE, Syntax(value, NIL))
            return value
        case Reference(variable):
            return variable.name
        case Assignment(variable, value, span):
            return _list((SET, variable, value), span)
        case Definition(variable, value, span):
            return _list((DEFINE, variable, value), span)
        case If(predicate, consequent, alternative, span):
            return _list((IF, predicate, consequent, alternative), span)
        case Lambda():
            signature = form.signature()
            return Syntax(LAMBDA, Syntax(signature.datum, Body(_list(form.body, form.span), signature)))
        case Begin(body, span):
            return _list((BEGIN, *body), span)
        case Application(operator, operands, span):
            first = _list((operator, *operands), span)
            return Call(first.car, first.cdr, first.site)
        case Derived(parts, span):
            return DerivedForm(parts[0], _list(parts[1:], span), Site(span))


def _list(parts: Sequence[Part], span: Span) -> Value:
    result: Value = NIL
    for part in reversed(parts):
        match part:
            case Symbol():
                result = Syntax(part, result)
            case Variable():
                result = Syntax(part.name, result)
            case tuple():
                result = Syntax(_list(part, span), result)
            case _:
                result = Syntax(_expression(part), result, Site(part.span, span, part))
    return result
