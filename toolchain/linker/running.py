"""Running a Scheme program once, from its first form to its last."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from runtime.data.errors import Error, diagnostic, suggestions
from runtime.data.limits import LIMITS, Overrun, as_output, as_result
from runtime.data.source import Span
from runtime.data.values import UNSPECIFIC, Value
from runtime.evaluator import REGISTERS
from runtime.machine.instructions import FLAG
from runtime.operations.ports import console
from runtime.operations.primitives.racket import value_lines
from runtime.text.dialect_printing import show, write
from runtime.text.numerals import NumberStyle, numbers_written_in
from toolchain.linker.results import Run
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.linker.supervision import stop_for
from toolchain.python_limits import seldom_collecting
from toolchain.syntax.languages import prints_values
from toolchain.syntax.programs import Program

Listener = Callable[[int, Run], None]
"""A function that is called after each top-level form, with the form's index and its result."""


def open_session(settings: Settings, streams: Streams) -> Session:
    if settings.memory:
        from toolchain.linker.vector_session import VectorSession

        session: Session = VectorSession(settings, streams)
    else:
        session = Session(settings, streams)
    if settings.evaluator != "standard":
        from runtime.evaluator.controllers import EVALUATORS

        if settings.evaluator not in EVALUATORS:
            from toolchain.linker.evaluator_files import install_evaluator

            install_evaluator(session)
    return session


def run_program(program: Program, session: Session, each: Listener | None = None, *, echo: bool = True) -> Run:
    """Run a whole program. The result has the last form's value, and the counts of all the forms together.

    Without `echo`, top-level values are not printed even if the program's language prints them.
    """
    with seldom_collecting():
        session.foresee(program.forms)
        return run_forms(program.forms, session, each, echo=echo)


def run_forms(
    forms: Sequence[tuple[Value, Span]],
    session: Session,
    each: Listener | None = None,
    *,
    after: Run | None = None,
    echo: bool = True,
) -> Run:
    """Run forms in order until one of them is stopped. If they come `after` another run, its counts are included."""
    last = after or Run(UNSPECIFIC)
    counts = last.counts
    for index, (datum, span) in enumerate(forms):
        if last.stop:
            break
        last = session.evaluate(datum, span)
        counts = counts.then(last.counts)
        last = replace(last, dialect=session.context.dialect)
        try:
            if echo and (lines := echoed(session, last, span)):
                last = _printing(session, lines, last)
            if each:
                each(index, last)
        except (Overrun, MemoryError) as raised:  # printing the form's value has reached a limit
            last = Run(counts=last.counts, stop=stop_for(raised))
            if each:
                each(index, last)
    try:
        session.close()
    except Error as error:
        last = Run(stop=last.error or error)
    return replace(last, counts=counts, gc=session.gc_statistics())


def _printing(session: Session, lines: str, run: Run) -> Run:
    """Print the lines for a form's values. If the console cannot take them, that stops the run."""
    try:
        console(session.context).write(lines)
    except Error as error:
        return Run(counts=run.counts, stop=error)
    return replace(run, is_echoed=True)


def with_text(run: Run) -> Run:
    """The same run with its value printed into `text`, so that a later mutation cannot change what is reported.

    If printing the value or a machine's registers reaches a limit, the result is a run that was stopped.
    """
    try:
        for value in run.registers.values() if run.registers and LIMITS.get().are_set else ():
            as_result(write, value, run.dialect)
        return with_text_or_overrun(run)
    except (Overrun, MemoryError) as raised:
        return replace(run, value=None, stop=stop_for(raised), registers=run.registers and {})


def with_text_or_overrun(run: Run) -> Run:
    """The same for a `Listener`, which must let a limit stop the forms that follow."""
    if run.stop:
        return run
    with numbers_written_in(NumberStyle.of(run.dialect)):
        text = as_result(write, run.value, run.dialect)
        shown = as_result(show, run.value, run.dialect) if run.dialect.prints_expressions else text
        return replace(run, text=text, shown=shown)


def echoed(session: Session, run: Run, span: Span) -> str:
    """The lines that the language of a top-level form prints for its values. Most print none."""
    if run.stop or not prints_values(span.source):
        return ""
    with numbers_written_in(session.context.number_style):
        return as_output(value_lines, session.context, run.value)


def value_printer(session: Session, first: int = 0) -> Listener:
    """A listener that prints the value of each form from the index `first` on, unless its language has done so."""
    return lambda index, run: print_value(session, run) if index >= first and not run.is_echoed else None


def warn_of_idle_watches(program: Program, session: Session) -> None:
    """Warn if --watch names a register that the run does not seem to have.

    This is not an error, because a program can load code that makes machines with other registers.
    """
    settings = session.settings
    known = dict.fromkeys([*REGISTERS, FLAG, *session.compiler.all_registers, *session.machine.registers])
    unknown = [name for name in settings.watch if name not in known]
    if unknown and settings.evaluator == "standard" and not any("machine" in each.text for each in program.sources):
        hints = suggestions(unknown[0], known) or [f"it takes a register, not a variable: {' '.join(known)}"]
        message = f"--watch: there is no register {unknown[0]}"
        print(diagnostic("warning", message, None, hints), file=session.context.stderr)


def print_value(session: Session, run: Run) -> None:
    """Show a value on a line of its own, among the program's output."""
    if not run.stop and run.value is not UNSPECIFIC:
        port, dialect = console(session.context), session.context.dialect
        port.fresh_line()
        with numbers_written_in(session.context.number_style):
            if dialect.is_racket:
                port.write(as_output(value_lines, session.context, run.value))
            else:
                port.write(as_output(show, run.value, dialect) + "\n")
