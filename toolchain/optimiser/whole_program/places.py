"""The places of code that has been copied into a call. They keep an error's place and callers those of -O0."""

from dataclasses import replace

from runtime.data.source import Span
from runtime.machine.addresses import InlinedSpan, LibrarySpan
from toolchain.optimiser.forms import rewrite_parts
from toolchain.syntax.forms import Form, Lambda


class PreludeSpan(Span):
    """A place in a library procedure that has not been copied into a call yet, and whether it is in tail position."""

    __slots__ = ("is_tail",)

    def __init__(self, span: Span, *, is_tail: bool) -> None:
        super().__init__(span.source, span.start, span.end)
        self.is_tail = is_tail


def inlined(span: Span, call: Span) -> Span:
    """The place that code at `span` has once its procedure is copied into `call`."""
    match span:
        case PreludeSpan() if isinstance(call, PreludeSpan):
            return PreludeSpan(span, is_tail=span.is_tail and call.is_tail)
        case PreludeSpan() if isinstance(call, LibrarySpan):
            return LibrarySpan(call.call, is_tail=span.is_tail and call.is_tail)
        case PreludeSpan():
            return LibrarySpan(call, is_tail=span.is_tail)
        case LibrarySpan():
            return LibrarySpan(inlined(span.call, call), is_tail=span.is_tail)
        case InlinedSpan():
            return InlinedSpan(span.original, inlined(span.call, call))
    return InlinedSpan(span, call)


def moved_into(form: Form, call: Span) -> Form:
    """A procedure's body with the places that it has in a call. The procedures inside it keep their own."""

    def move(form: Form) -> Form:
        return form if isinstance(form, Lambda) else replace(rewrite_parts(form, move), span=inlined(form.span, call))

    return move(form)
