"""Running a Scheme program once, from its first form to its last."""

from collections.abc import Callable
from dataclasses import replace

from runtime.data import UNSPECIFIC
from runtime.errors import Error
from runtime.machine.machine import Counts
from runtime.ports import console
from runtime.printer import write
from toolchain.linker.session import Session
from toolchain.programs import Program
from toolchain.results import Run
from toolchain.settings import Settings
from toolchain.streams import Streams


def open_session(settings: Settings, streams: Streams) -> Session:
    if settings.memory:
        from toolchain.memory.session import VectorSession

        return VectorSession(settings, streams)
    return Session(settings, streams)


def run_program(program: Program, session: Session, each: Callable[[int, Run], None] | None = None) -> Run:
    """The last form's value, and the counts of all. `each` is told of every form's own run, with its index."""
    last, counts = Run(UNSPECIFIC), Counts()
    session.foresee(program.forms)
    for index, (datum, span) in enumerate(program.forms):
        last = session.evaluate(datum, span)
        counts = counts.then(last.counts)
        if each:
            each(index, last)
        if last.stop:
            break
    try:
        session.close()
    except Error as error:
        last = Run(stop=last.error or error)
    return replace(last, counts=counts, gc=session.gc_statistics())


def with_text(run: Run) -> Run:
    """A run with its value written down, before anything can change it."""
    return run if run.stop else replace(run, text=write(run.value))


def print_value(session: Session, run: Run) -> None:
    """Show a value on a line of its own, among the program's output."""
    if not run.stop and run.value is not UNSPECIFIC:
        port = console(session.context)
        port.fresh_line()
        port.write(write(run.value) + "\n")
