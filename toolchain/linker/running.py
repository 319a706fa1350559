"""Running a Scheme program once, from its first form to its last, and noticing when a run is long enough to move."""

import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import replace
from typing import Any, Protocol, TypeVar

from runtime.data.errors import Error, suggestions, warn
from runtime.data.limits import LIMITS, Overrun, as_output, as_result
from runtime.data.source import Span
from runtime.data.values import UNSPECIFIC, Value
from runtime.evaluator import REGISTERS
from runtime.machine.instructions import FLAG
from runtime.machine.machine import Machine
from runtime.operations.ports import Ports, console
from runtime.operations.primitives.racket import value_lines
from runtime.operations.primitives.system import READ_CLOCK
from runtime.text.dialect_printing import show, write
from runtime.text.files import ON_UNREPEATABLE
from runtime.text.numerals import NumberStyle, numbers_written_in
from toolchain.linker.results import Run
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Journal, Passage, Recorder, Streams
from toolchain.linker.supervision import stop_for
from toolchain.python_limits import seldom_collecting
from toolchain.syntax.languages import prints_values
from toolchain.syntax.programs import Program

Listener = Callable[[int, Run], None]
"""A function that is called after each top-level form, with the form's index and its result."""

Result = TypeVar("Result")
Outcome = TypeVar("Outcome", covariant=True)
Kept = TypeVar("Kept", bound=AbstractContextManager[Any])

_LONG_COMMAND = 1.0  # seconds of processor time, after which native code is built
_SHORTEST_MOVED = 0.05  # a run that has not lasted so many seconds is not worth a new process
_BETWEEN_LOOKS = 0.02  # seconds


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
        warn(session.context.stderr, message, None, hints)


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


class NativePlan(Protocol[Outcome]):
    """How a run is done natively. See `RunPlan` in toolchain/native/takeover.py."""

    def carry_out(self, mover: "Mover", settings: Settings, streams: Streams) -> Outcome:
        """Build the program, and run it."""

    def take_over(self, run: "MovableRun") -> None:
        """Finish a run and raise `Moved`, if the program has been built by now."""


class Moved(BaseException):
    """Raised through a run on the fast engine to end it, when native code has finished the program in its place."""

    def __init__(self, outcome: Any) -> None:
        self.outcome = outcome  # the result, or else the exception that ended the native run


class Mover(ExitStack):
    """Lets the runs of one command move to native code. At the end of its block, whatever is being built is dropped.

    This much is paid for by every run, so it only keeps a journal and watches the time. toolchain/native/takeover.py
    does the rest, and is imported only when a command has lasted.
    """

    def __init__(self) -> None:
        super().__init__()
        self._long_from: float | None = None  # on the clock of processor time
        self._kept: dict[Callable[[], Any], Any] = {}

    def run(
        self,
        settings: Settings,
        streams: Streams,
        start: Callable[["MovableRun"], Result],
        plan: Callable[[], NativePlan[Result]],
    ) -> Result:
        """Run a program on the engine that the settings choose. The `plan` is asked for only if it is needed.

        `start` runs it in Python. It must use the run's settings and streams, and have the run `follow` its session.
        """
        if settings.engine == "native":
            return plan().carry_out(self, settings, streams)
        run = MovableRun(self, settings, streams, plan)
        try:
            with run.recording():
                return start(run)
        except Moved as moved:
            outcome: Result | BaseException = moved.outcome
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def has_lasted(self, seconds: float) -> bool:
        """Whether so many seconds of processor time have gone by since this was first asked."""
        if self._long_from is None:
            self._long_from = time.thread_time() + seconds
        return time.thread_time() >= self._long_from

    def kept(self, make: Callable[[], Kept]) -> Kept:
        """The command's only instance of something, which is made when it is first asked for and closed at the end."""
        if make not in self._kept:
            self._kept[make] = self.enter_context(make())
        kept: Kept = self._kept[make]
        return kept


class MovableRun:
    """A run that starts on the fast engine, and keeps what native code would need in order to take over from it."""

    def __init__(
        self, mover: Mover, settings: Settings, streams: Streams, plan: Callable[[], NativePlan[object]]
    ) -> None:
        self.mover, self._plan = mover, plan
        self.settings, self.streams = settings, streams
        self.journal = Journal(streams)
        self.passage = Passage(self.journal)
        self.warnings = Recorder(streams.stderr)  # schemec's own. What the program writes there is in the journal
        self.variables = copy_context()  # the limits and the sandbox, as they are outside the machine
        self.machine: Machine
        self.started = self.next_look = math.inf
        self._other_instructions = 0
        self._patience = _patience(settings)
        if self._patience < math.inf:
            self.settings = replace(
                settings, seed=int.from_bytes(os.urandom(8)) if settings.seed is None else settings.seed
            )
            self.streams = self.passage.streams._replace(stderr=self.warnings)

    @property
    def instructions(self) -> int:
        """How many have been carried out so far, in all the top-level forms."""
        return self.machine.earlier_instructions + self.machine.instructions + self._other_instructions

    @contextmanager
    def recording(self) -> Iterator[None]:
        with ExitStack() as stack:
            if self._patience < math.inf:
                stack.enter_context(_bound(READ_CLOCK, self.passage.read_clock))
                stack.enter_context(_bound(ON_UNREPEATABLE, self.journal.give_up))
            yield

    def follow(self, session: Session, instructions: int | None = None) -> None:
        """Watch a session's machine. If it has served other runs, `instructions` is how many count for this one."""
        self.machine = session.machine
        if self._patience < math.inf and not session.settings.memory:
            if instructions is not None:
                self._other_instructions += instructions - self.instructions
            session.context.state(Ports).error.stream = self.passage.streams.stderr
            self.machine.at_intervals = self._look
            self.started = self.next_look = time.monotonic()

    def _look(self) -> None:
        if (now := time.monotonic()) >= self.next_look and self.journal.is_complete:
            self.next_look = now + _BETWEEN_LOOKS
            if self.mover.has_lasted(self._patience) and now - self.started >= min(_SHORTEST_MOVED, self._patience):
                self._plan().take_over(self)


def _patience(settings: Settings) -> float:
    """The seconds for which a command stays on the fast engine. An executable would reach --max-memory elsewhere."""
    needs_python = settings.memory or settings.trace or settings.watch or settings.max_memory
    has_processes = hasattr(os, "fork") and hasattr(time, "thread_time")  # a browser's Python lacks the second
    if needs_python or not (settings.may_move and has_processes):
        return math.inf
    chosen = os.environ.get("SCHEMEC_NATIVE_AFTER")
    if chosen == "never":
        return math.inf
    if chosen and not chosen.replace(".", "", 1).isdecimal():
        raise Error(f"the variable SCHEMEC_NATIVE_AFTER must be a number of seconds, or never, but it is {chosen}")
    return float(chosen or _LONG_COMMAND)


@contextmanager
def _bound(variable: ContextVar[Result], value: Result) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
