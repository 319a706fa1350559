"""What is worked out about an error once it has stopped a program. None of this runs until then.

outline   the program's expressions, each with the one that encloses it
callers   the calls that were waiting
delays    the hint for a `cons-stream` or a `delay` that is a procedure
case      the hint for a symbol that is written in two cases
"""

from collections.abc import Iterable

from runtime.data.errors import Caller, Error, SchemeError
from runtime.data.source import Span
from runtime.machine.snapshots import Snapshot
from toolchain.linker.failures.callers import waiting_calls
from toolchain.linker.failures.case import case_hints
from toolchain.linker.failures.delays import delay_hints
from toolchain.linker.failures.outline import Outline
from toolchain.syntax.forms import Form


def explain_failure(error: Error, now: Snapshot, forms: Iterable[Form], top_level: Span | None) -> None:
    """Give an error its callers, and the hints that depend on them. `top_level` is the form that was running."""
    snapshot = (error.first_raised if isinstance(error, SchemeError) else None) or now
    outline = Outline(forms)
    waiting = waiting_calls(snapshot, outline, top_level)
    error.callers = [Caller(node.span, node.procedure_name, times) for node, times in waiting.items()]
    failed = outline.at(snapshot.site.span)
    error.hints = delay_hints(error, failed, waiting, outline) or error.hints
    error.hints = [*error.hints, *case_hints(error, [failed, *waiting] if failed else [*waiting], outline)]
