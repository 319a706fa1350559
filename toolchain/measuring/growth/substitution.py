"""Substituting a number for n in an expression.

Binding n as a variable would add to the counts, so the number is written into the expression instead. An `n` that is
quoted, or bound within the expression, must be left alone. The expander is used to tell which those are.
"""

from collections.abc import Container

from runtime.data.errors import Error
from runtime.data.source import SourcePair, Span
from runtime.data.values import Pair, Symbol, Value, Vector, make_list, symbol
from toolchain.python_limits import deep_recursion
from toolchain.syntax.expander import Expander
from toolchain.syntax.expander.syntax import Syntax, built_in_form
from toolchain.syntax.forms import Assignment, Lambda, Reference
from toolchain.syntax.trees import walk

N = symbol("n")


def with_number(datum: Value, span: Span, n: int, expander: Expander) -> Value:
    """The expression with the number in place of each free `n`."""
    places = _free_places(datum, span, expander)
    if not places:
        example = f"({datum} n)" if isinstance(datum, Symbol) else "(factorial n)"
        raise Error("the expression does not use n", span, hints=[f"write n for the number that grows: '{example}'"])
    with deep_recursion():
        return _replaced(datum, span, places, n, {})


def _free_places(datum: Value, span: Span, expander: Expander) -> set[int]:
    """The positions in the text at which `n` occurs free.

    This expands `(lambda (n) (lambda () EXPRESSION 0))`, and finds the references to the outer parameter. The inner
    lambda is there so that a `define` of n in the expression makes a different variable.
    """
    inner = built_in_form(span, "lambda", Syntax(make_list([]), span), Syntax(datum, span), Syntax(0, span))
    outer = expander.expand(built_in_form(span, "lambda", Syntax(make_list([N]), span), inner).datum, span)
    assert isinstance(outer, Lambda)
    places = set()
    for form in walk(outer):
        if isinstance(form, Reference | Assignment) and form.variable is outer.required[0]:
            if isinstance(form, Assignment):
                hint = "make a variable of it first: (let ((n n)) ...)"
                raise Error("n stands for a number, so it cannot be assigned", form.span, hints=[hint])
            places.add(form.span.start)
    return places


def _replaced(datum: Value, span: Span, places: Container[int], n: int, copies: dict[Value, Value]) -> Value:
    """A copy of the datum with the number at each of the `places`. `copies` preserves sharing and cycles."""
    if datum is N:
        return n if span.start in places else datum
    if isinstance(datum, Vector) and datum not in copies:  # it may be quasiquoted
        vector = copies[datum] = Vector([])
        vector.items = [_replaced(item, span, places, n, copies) for item in datum.items]
    elif isinstance(datum, SourcePair) and datum not in copies:
        copy = copies[datum] = SourcePair(datum.car, datum.cdr, datum.span)
        copy.car = _replaced(datum.car, datum.span, places, n, copies)
        copy.cdr = _replaced(datum.cdr, span, places, n, copies)
    return copies.get(datum, datum) if isinstance(datum, Pair | Vector) else datum
