"""An error that an executable has reported, made into the object that the other engines would have raised."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from runtime.data.errors import (
    Caller,
    Error,
    ErrorKind,
    FileError,
    LimitError,
    MachineFault,
    ReadError,
    SchemeError,
    symbol_suggestions,
)
from runtime.data.limits import OverLimit
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.addresses import Site
from runtime.machine.execution import UNSET
from toolchain.native.printed import Printed
from toolchain.native.process import Fields
from toolchain.native.refusals import parts_in
from toolchain.syntax.forms import Form

_CLASSES = {"read": ReadError, "file": FileError, "fault": MachineFault, "limit": LimitError, "over-limit": OverLimit}
_STARTS_WITH_A_NAME = (
    ErrorKind.UNBOUND,
    ErrorKind.UNASSIGNED,
    ErrorKind.TYPE,
    ErrorKind.ARITY,
    ErrorKind.DIVISION_BY_ZERO,
    ErrorKind.UNSET_REGISTER,
)


class Places:
    """The places in the source that an executable can name."""

    def __init__(self, sites: Sequence[Site], forms: Sequence[Form]) -> None:
        self.sites, self._forms = sites, forms

    def __getstate__(self) -> dict[str, object]:
        """What goes to another process: the places, but not the program that they were found in."""
        return {"sites": [Site(site.span) for site in self.sites], "expressions": self.expressions}

    @cached_property
    def expressions(self) -> dict[tuple[str, str], Span]:
        """By FILE:LINE:COLUMN and excerpt, since every -e has the same file name."""
        spans = (getattr(part, "span", None) for form in self._forms for part in parts_in(form))
        return {(str(span), span.excerpt()): span for span in [*spans, *(site.span for site in self.sites)] if span}


def reported_error(fields: Fields, places: Places, registers: Mapping[str, Value]) -> Error:
    kind = ErrorKind(fields["kind"][0])
    arguments: list[Value] = [Printed(text).datum() for text in fields["argument"]]
    if kind in _STARTS_WITH_A_NAME and arguments:
        arguments[0] = getattr(arguments[0], "name", fields["argument"][0])
    hints = fields["hint"]
    if kind is ErrorKind.UNSET_REGISTER:
        is_set = [name for name, value in registers.items() if value is not UNSET]
        hints = [*symbol_suggestions(arguments[0], is_set), *hints]
    span = places.sites[int(fields["site"][0])].span
    error_class = _CLASSES.get(fields["class"][0], SchemeError)
    error = error_class(fields["message"][0], span, hints=hints, kind=kind, arguments=tuple(arguments))
    callers = zip(fields["caller"], fields["excerpt"], fields["procedure"], fields["times"], strict=True)
    error.callers = [
        Caller(places.expressions[place, excerpt], procedure or None, int(times))
        for place, excerpt, procedure, times in callers
    ]
    return error
