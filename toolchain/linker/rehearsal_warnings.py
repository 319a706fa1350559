"""Telling the user which parts of a rehearsed file have had no effect on the machine that is taken from it."""

from typing import TextIO

from runtime.data.errors import Error, LimitError, note, warn
from runtime.data.source import Span
from toolchain.linker.make_machine import SchemeMachine
from toolchain.linker.rehearsal import Failure, Rehearsal


def warn_of_unused_parts(
    rehearsal: Rehearsal, machine: SchemeMachine | None, own_simulator: Span | None, warnings: TextIO
) -> None:
    """Print a note on the file's own simulator, if it has one, and a warning for each form that failed."""
    if own_simulator:
        message = "the machine runs on the built-in simulator, and not on the one that is defined here"
        note(warnings, message, own_simulator)
    if machine and not machine.is_assembled:  # its own mistakes are what went wrong, and they are about to be raised
        return
    for failure in rehearsal.failures:
        if not failure.is_expected:
            error = explained(failure)
            message = f"{failure.span.excerpt()} was passed over: {error.message}"
            warn(warnings, message, error.span, error.hints)


def explained(failure: Failure) -> Error:
    """A rehearsal's limit on steps is not the user's --max-steps, so its error must not say so."""
    if isinstance(failure.error, LimitError):
        return LimitError("it does not seem to end", failure.span)
    return failure.error
