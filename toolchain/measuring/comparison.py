"""Comparing the modes: one program is run in each, with the same input and the same random numbers."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import SystemRandom
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO

from runtime.data.errors import Error, LimitError
from runtime.data.limits import LIMITS
from runtime.data.source import Span
from runtime.data.values import Value, symbol
from runtime.machine.operations import Resource
from runtime.table import PRIMITIVES
from toolchain.linker.results import Run, Stop, error_json, exit_status
from toolchain.linker.running import (
    Listener,
    MovableRun,
    Mover,
    echoed,
    open_session,
    run_forms,
    run_program,
    with_text,
    with_text_or_overrun,
)
from toolchain.linker.session import Session, load_compiler
from toolchain.linker.settings import MODES, Settings
from toolchain.linker.streams import Discard, Recorder, Replay, Streams
from toolchain.syntax.programs import Program

if TYPE_CHECKING:
    from toolchain.native.takeover import RunPlan
    from toolchain.notations.controllers import Controller

OPTIMISED = "optimised"
"""The name of the extra run that -O1, -O2 or -O3 adds. The three modes themselves are never optimised."""

CHANGED = "changed"
"""The name of the extra run that --compiler adds. The three modes themselves always use the book's compiler."""

_CLOCKS = {name for name, primitive in PRIMITIVES.items() if primitive.touches is Resource.CLOCK}


class FormRuns(NamedTuple):
    """A top-level form, and its run in each mode that reached it."""

    datum: Value
    span: Span
    runs: dict[str, Run]

    @property
    def agrees(self) -> bool:
        return len(set(map(_outcome, self.runs.values()))) <= 1

    def differ(self, mode: str, other: str) -> bool:
        """Whether both of two modes reached this form, and it did not do the same in them."""
        return mode in self.runs and other in self.runs and _outcome(self.runs[mode]) != _outcome(self.runs[other])


def _outcome(run: Run) -> tuple[str | None, str, str | None]:
    return run.text, run.output, run.error.message if run.error else None


@dataclass(frozen=True)
class Compared:
    """The result of a comparison: the runs of each form, and each mode's total."""

    program: Program
    settings: Settings
    forms: list[FormRuns]
    totals: dict[str, Run]  # for each mode that was started, in the order in which they are shown
    reads_clock: bool
    makes_machines: bool  # whether it uses the built-in make-machine, whose machines keep their own counts
    has_listing: bool = False  # whether its files are compiled code, so that only the forms of -e are compared

    @property
    def agree(self) -> bool:
        return all(form.agrees and len(form.runs) == len(self.totals) for form in self.forms)

    @property
    def stop(self) -> Stop | None:
        """The stop that decides the exit status: an interrupt if there was one, or else the first failure."""
        stops = [self.totals[mode].stop for mode in _running_order(self.totals)]
        return max(stops, key=lambda stop: (isinstance(stop, KeyboardInterrupt), exit_status(stop) != 0))

    @property
    def errors(self) -> list[Error]:
        """The distinct errors that the runs ended in. They differ in message or place, but a limit counts only once."""
        different: dict[str, Error] = {}
        for mode in _running_order(self.totals):
            if error := self.totals[mode].error:
                place = None if isinstance(error, LimitError) else error.span
                different.setdefault(f"{place}: {error.message}", error)
        return list(different.values())

    def likely_cause(self) -> str:
        """The most likely reason why the modes do not agree, as a phrase for the user."""
        compiler = self.settings.compiler
        is_limited = any(isinstance(run.stop, LimitError) for run in self.totals.values())
        if (
            compiler
            and not (is_limited or self.reads_clock)
            and self._differ(CHANGED, "interpreted")
            and self._differ(CHANGED, "compiled")
        ):
            return f"a mistake in the compiler {compiler.name}, whose result is neither the evaluator's nor the book's"
        if is_limited:
            return "the modes use different amounts, so they reach a limit at different places"
        if self.settings.evaluator != "standard":
            return f"the evaluator {self.settings.evaluator} need not mean what the compiler means"
        order = "operand order: the evaluator takes operands left to right, and compiled code right to left"
        if compiler and not self._differ(CHANGED, "interpreted"):
            order += f". The compiler {compiler.name} agrees with the evaluator"
        elif not compiler or compiler.name != "left-to-right":
            order += ". --compiler left-to-right compiles in the evaluator's order"
        return f"the clock, which the program reads; or else {order}" if self.reads_clock else order

    def _differ(self, mode: str, other: str) -> bool:
        return any(form.differ(mode, other) for form in self.forms)

    def json(self) -> dict[str, Any]:
        forms = [
            {"source": form.span.text, "line": form.span.line}
            | {mode: form.runs[mode].json() if mode in form.runs else None for mode in _shown_order(self.settings)}
            for form in self.forms
        ]
        document: dict[str, Any] = {
            "agree": self.agree,
            "forms": forms,
            "error": error_json(next(iter(self.errors), None)),
        }
        if self.settings.compiler:
            document["compiler"] = self.settings.compiler.name
        collected = {mode: dict(run.gc) for mode, run in self.totals.items() if run.gc}
        return document | {"gc": collected} if self.settings.memory else document


def compare(
    program: Program,
    settings: Settings,
    streams: Streams,
    started: Callable[[str, Session], None] | None = None,
    listing: Callable[[], Controller] | None = None,
) -> Compared:
    """Run a program in every mode.

    Only the first run, the compiled one, writes to the streams, and it leaves top-level values to the report.
    `started` is called as each run starts. If the program's files are compiled code, `listing` gives it. It is then run
    before the forms of -e in each mode, and there is no interpreted run, since there is no source to interpret.
    """
    settings = replace(settings, seed=SystemRandom().randrange(2**32) if settings.seed is None else settings.seed)
    forms = [FormRuns(datum, span, {}) for datum, span in (program.added_forms if listing else program.forms)]
    totals: dict[str, Run] = {}
    input_lines: list[str] = []
    if settings.compiler and not settings.compiler.has_been_loaded:
        load_compiler(settings)  # so that a mistake in its file is reported before anything runs
    reads_clock = makes_machines = False
    modes = _running_order(set(_shown_order(settings)) - ({"interpreted"} if listing else set()))
    waiting = [(mode, _settings_for(mode, settings)) for mode in modes]
    with Mover() as mover:
        while waiting:
            mode, own_settings = waiting.pop(0)
            stdout, stderr = (Discard(), Discard()) if totals else (streams.stdout, streams.stderr)
            start = partial(_run_mode, program, listing, partial(started, mode) if started else None)
            plan = partial(_native_plan, program, listing, mode, waiting)
            with LIMITS.get().afresh():
                result = mover.run(
                    own_settings, Streams(Replay(streams.stdin, input_lines), stdout, stderr), start, plan
                )
            for index, run in result.runs.items():
                forms[index].runs[mode] = run
            totals[mode] = replace(result.total, output="".join(run.output for run in result.runs.values()))
            reads_clock |= result.reads_clock
            makes_machines |= result.makes_machines
            if isinstance(result.total.stop, KeyboardInterrupt):
                break
    in_order = {mode: totals[mode] for mode in _shown_order(settings) if mode in totals}
    reached = [form for form in forms if form.runs]
    return Compared(program, settings, reached, in_order, reads_clock, makes_machines, has_listing=bool(listing))


class _ModeResult:
    """What one mode has done. It gathers the output, and passes that on to the real streams."""

    def __init__(self, streams: Streams) -> None:
        self._output = Recorder(streams.stdout)
        self.streams = streams._replace(stdout=self._output)
        self.runs: dict[int, Run] = {}  # by the index of the form
        self.total = Run()
        self.reads_clock = self.makes_machines = False

    def record(self, index: int, run: Run) -> None:
        with LIMITS.get().paused():
            self.runs[index] = replace(run, output=self._output.take() + run.output)


def _run_mode(
    program: Program,
    listing: Callable[[], Controller] | None,
    started: Callable[[Session], None] | None,
    movable: MovableRun,
) -> _ModeResult:
    result, controller = _ModeResult(movable.streams), listing() if listing else None
    session = _session_for(movable.settings, result.streams, controller)
    if started:
        started(session)
    movable.follow(session)
    result.total = _run_in(session, program, controller, result.record)
    maker = session.globals.cells.get(symbol("make-machine"))
    result.makes_machines = maker is not None and maker.value is session.library.value("make-machine")
    result.reads_clock = any(name.name in _CLOCKS for name in session.globals.cells)
    return result


def _session_for(settings: Settings, streams: Streams, listing: Controller | None) -> Session:
    if listing is None:
        return open_session(settings, streams)
    from toolchain.linker.machines.loaded_machines import session_after

    return session_after(listing, settings, streams)


def _run_in(session: Session, program: Program, listing: Controller | None, record: Listener) -> Run:
    """Run one mode. Each result for `record` has its text, and as its output what its language prints of its value."""
    forms = program.added_forms if listing else program.forms

    def each(index: int, run: Run) -> None:
        record(index, replace(with_text_or_overrun(run), output=echoed(session, run, forms[index][1])))

    if listing:
        return with_text(run_forms(forms, session, each, echo=False))
    return with_text(run_program(program, session, each, echo=False))


def _native_plan(
    program: Program, listing: Callable[[], Controller] | None, mode: str, later: Sequence[tuple[str, Settings]]
) -> RunPlan[_ModeResult]:
    from toolchain.native.engine import NativeProgram
    from toolchain.native.launch import Linked, Printing, linked_program
    from toolchain.native.takeover import RunPlan

    def link(settings: Settings, warnings: TextIO) -> Linked:
        forms = program.added_forms if listing else program.forms
        return linked_program(forms, settings, warnings, listing=listing() if listing else None)

    def run(native: NativeProgram, streams: Streams) -> _ModeResult:
        result, wanted = _ModeResult(streams), Printing.REPORT_VALUE | Printing.REPORT_ECHO
        with native.started(result.streams) as session:
            result.total = session.run_forms(session.run_listing(), wanted, result.record)
            result.reads_clock = session.has_read_clock
        return result

    return RunPlan(link, run, mode, later)


def _shown_order(settings: Settings) -> tuple[str, ...]:
    return (*MODES, *[CHANGED] * bool(settings.compiler), *[OPTIMISED] * bool(settings.level))


def _running_order(modes: Container[str]) -> list[str]:
    """The modes with the fastest first, so that an interrupted comparison has the most to show."""
    return [mode for mode in ("compiled", OPTIMISED, CHANGED, "mixed", "interpreted") if mode in modes]


def _settings_for(mode: str, settings: Settings) -> Settings:
    return replace(
        settings,
        mode=mode if mode in MODES else "compiled",
        level=settings.level if mode == OPTIMISED else 0,
        compiler=settings.compiler if mode == CHANGED else None,
    )
