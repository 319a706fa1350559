"""Records in each call's span whether it is a tail call. Inlining hides that, and an error's callers depend on it."""

from collections.abc import Callable
from dataclasses import replace

from runtime.data.source import Span
from runtime.machine.addresses import TailSpan
from toolchain.optimiser.forms import rewrite_parts
from toolchain.syntax.forms import Application, Begin, Form, If, Lambda


def mark_tail_calls(form: Form) -> Form:
    """Take a core form, and give it with a `TailSpan` for each of its tail calls that has an ordinary span."""

    def place(form: Form, is_tail: bool) -> Span:
        is_tail_call = is_tail and isinstance(form, Application)
        return TailSpan(form.span) if is_tail_call and type(form.span) is Span else form.span

    return with_places(form, place)


def with_places(form: Form, place: Callable[[Form, bool], Span], *, is_tail: bool = True) -> Form:
    """A core form with the span that `place` gives each part, which it tells whether the part is in tail position."""

    def is_in_tail_position(part: Form) -> bool:
        match form:
            case Application(Lambda() as operator) if part is operator:  # the body of a `let` is no new procedure
                return is_tail
            case _ if isinstance(part, Lambda):
                return True
            case Lambda(body=body) | Begin(body):
                return is_tail and part is body[-1]
            case If(predicate):
                return is_tail and part is not predicate
        return False

    marked = rewrite_parts(form, lambda part: with_places(part, place, is_tail=is_in_tail_position(part)))
    span = place(form, is_tail)
    return marked if span is form.span else replace(marked, span=span)
