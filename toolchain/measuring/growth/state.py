"""Deciding whether a program has mutable state, through which the run at one n could affect the run at the next."""

from collections.abc import Sequence

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.errors import Error, Exit
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.operations import Effect, Operation
from runtime.table import PRIMITIVES
from toolchain.linker.library import public_names
from toolchain.linker.results import Run
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Application, Assignment, Constant, Definition, Form, Reference
from toolchain.syntax.trees import walk

# Library names that change nothing a program can see, though the table of primitives does not say so: either they
# have another effect, such as output, or they are not primitives.
_STATELESS_NAMES = {
    *("display", "newline", "write", "write-line", "write-string", "error", "assert"),
    *("apply", "map", "for-each", "filter", "reduce", "fold-left", "fold-right", "member", "assoc"),
    *("true", "false", "nil"),
}


def may_keep_state(program: Sequence[tuple[Value, Span]], expression: tuple[Value, Span]) -> bool:
    """Whether evaluating the expression might change what a later evaluation sees. When in doubt, this is true."""
    expander = Expander()
    try:
        forms = [part for datum, span in program for part in walk(expander.expand(datum, span))]
        own = list(walk(expander.expand(*expression)))
    except Error:
        return True
    library = set(public_names())
    return any(map(_defines_global, own)) or any(_may_change_something(form, library) for form in [*forms, *own])


def without_calls(program: Sequence[tuple[Value, Span]]) -> list[tuple[Value, Span]]:
    """A stateless program without its top-level calls, which may be slow and cannot affect what follows."""
    expander = Expander()
    kept = []
    for datum, span in program:
        form = expander.expand(datum, span)
        if not isinstance(form, Application) or any(map(_defines_global, walk(form))):
            kept.append((datum, span))
    return kept


def ends_the_program(run: Run, span: Span) -> bool:
    """Whether a form before the measured one has called `exit`, as a file for MIT Scheme may. Errors are raised."""
    if isinstance(run.stop, Error):
        run.stop.hints.append(f"this was in the program's own {span.excerpt()}, which runs before n is measured")
    if run.stop and not isinstance(run.stop, Exit):
        raise run.stop
    return run.stop is not None


def _defines_global(form: Form) -> bool:
    return isinstance(form, Definition) and form.variable.is_global


def _may_change_something(form: Form, library: set[str]) -> bool:
    match form:
        case Assignment() | Constant(Operation()):
            return True
        case Reference(variable) if variable.is_global:
            name = variable.name.name.removeprefix(LIBRARY_PREFIX)
            if name in library:
                return name not in _STATELESS_NAMES and (
                    name not in PRIMITIVES or PRIMITIVES[name].effect > Effect.READS
                )
            return name.startswith("%")
    return False
