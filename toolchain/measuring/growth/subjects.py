"""What can be measured at any n: an expression in one mode, or a machine. Each n starts from the same state."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from io import StringIO
from os.path import basename
from typing import TYPE_CHECKING, Protocol

from runtime.data.errors import Error, note
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.machine.machine import Machine
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.loaded_machines import session_after
from toolchain.linker.results import Run
from toolchain.linker.running import MovableRun, Mover, open_session
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.measuring.growth.rounds import Round, must_be_observed
from toolchain.measuring.growth.state import ends_the_program, may_keep_state, without_calls
from toolchain.measuring.growth.substitution import with_number
from toolchain.notations.controllers import Controller
from toolchain.notations.inputs import parse_inputs
from toolchain.syntax.languages import share_dialect
from toolchain.syntax.programs import read_forms

if TYPE_CHECKING:
    from toolchain.measuring.growth.native_runs import NativeExpression
    from toolchain.native.takeover import RunPlan

OnStart = Callable[[Machine], None]

_STATELESS_EVALUATORS = ("standard", "no-tail", "native-cond")


class Subject(Protocol):
    @property
    def title(self) -> str:
        """What a report calls it, such as `mixed -O1`."""

    @property
    def mode(self) -> str | None:
        """The mode in which it runs Scheme, or None if it is a machine."""

    def run(self, n: int, streams: Streams, on_start: OnStart, mover: Mover) -> Run:
        """Run at one n, and call `on_start` with the machine first. The `mover` serves all the runs of a command.

        An error in the measured run is part of the result. One that comes before it, as in loading, is raised.
        """


class Expression:
    """An expression in n, evaluated after a program. A compiler's `listing`, if there is one, runs before both."""

    def __init__(
        self, program: Sequence[Source], expression: Source, settings: Settings, listing: FoundMachine | None = None
    ) -> None:
        self._listing = listing
        self._settings = settings
        self._program = _forms_of(program, settings)
        self._expression = _only_form(expression, settings)
        share_dialect([*program, expression], self._program)
        self._session: Session | None = None
        self._instructions_before = 0  # those that the program took in that session
        self.mode = settings.mode
        level = f" -O{settings.level}" if settings.level else ""
        self.title = settings.mode + (f" {basename(settings.compiler.name)}" if settings.compiler else level)

    def run(self, n: int, streams: Streams, on_start: OnStart, mover: Mover) -> Run:
        start = partial(self._run_in_python, n, streams, on_start)
        return mover.run(self._settings, streams, start, lambda: self._native.plan(n, self._needed_forms, streams))

    def _run_in_python(self, n: int, streams: Streams, on_start: OnStart, movable: MovableRun) -> Run:
        session, self._session = self._session, None  # one that is left in the middle of a run cannot serve again
        if session is None or self._keeps_state:
            session = self._new_session(movable.settings, streams._replace(stdin=movable.streams.stdin))
            on_start(session.machine)
            movable.follow(session)
            self._run_program(session)
            self._instructions_before = movable.instructions
        else:
            on_start(session.machine)
            movable.follow(session, self._instructions_before)
        datum, span = self._expression
        _reset_step_limit(session.machine)
        try:
            run = session.evaluate(with_number(datum, span, n, session.expander), span)
        finally:
            session.close()
        self._session = session
        return run

    @cached_property
    def _native(self) -> "NativeExpression":
        from toolchain.measuring.growth.native_runs import NativeExpression

        return NativeExpression(self._program, self._expression, self._listing)

    @cached_property
    def _needed_forms(self) -> Sequence[tuple[Value, Span]]:
        return self._program if self._keeps_state else without_calls(self._program)

    @cached_property
    def _keeps_state(self) -> bool:
        """Whether the program must be run again for each n.

        Besides the program's own state, the lazy evaluator's thunks, a user's operations or compiler, a heap and a
        listing can all carry something from one run to the next.
        """
        settings = self._settings
        has_users_compiler = settings.compiler and not settings.compiler.source.built_in
        custom = settings.evaluator not in _STATELESS_EVALUATORS or bool(
            settings.ops or has_users_compiler or settings.memory or self._listing
        )
        return custom or may_keep_state(self._program, self._expression)

    def _new_session(self, settings: Settings, streams: Streams) -> Session:
        if self._listing:
            return session_after(self._listing.fresh_controller(), settings, streams)
        session = open_session(settings, streams)
        session.foresee([*self._program, self._expression])
        return session

    def _run_program(self, session: Session) -> None:
        for datum, span in self._needed_forms:
            if ends_the_program(session.evaluate(datum, span), span):
                break


@dataclass(frozen=True)
class HandWritten:
    """A hand-written machine that takes n in `register`, or reads it. The `assignments` are the arguments of --set."""

    machine: FoundMachine
    register: str
    assignments: Sequence[str]
    settings: Settings
    title = "machine"
    mode = None

    def run(self, n: int, streams: Streams, on_start: OnStart, mover: Mover) -> Run:
        start = partial(self._run_in_python, n, streams, on_start)
        return mover.run(self._possible_settings, streams, start, partial(self._native_plan, n, streams))

    @cached_property
    def _possible_settings(self) -> Settings:
        """Native code cannot be observed one instruction at a time, and the counts are the same on every engine."""
        if self.settings.engine != "native" or not must_be_observed(self.machine.controller.statements, self.register):
            return self.settings
        note(
            sys.stderr,
            "this machine reads, or initialises its stack again, so the fast engine measures one round of it",
        )
        return replace(self.settings, engine="fast")

    def _run_in_python(self, n: int, streams: Streams, on_start: OnStart, movable: MovableRun) -> Run:
        others = self._other_inputs()
        one_round = Round(self.register, {**others, self.register: n}, movable.streams.stdin)
        loaded = self.machine.read_again().load(movable.settings, streams._replace(stdin=one_round), others)
        _require_register(loaded.controller, self.register)
        one_round.follow(loaded)
        loaded.machine.put(self.register, n)
        on_start(loaded.machine)
        movable.follow(loaded.session)
        run = loaded.run()
        return replace(run, counts=one_round.counts(run.counts))

    def _native_plan(self, n: int, streams: Streams) -> "RunPlan[Run]":
        from toolchain.measuring.growth.native_runs import machine_plan

        inputs = {**self._other_inputs(), self.register: n}
        _require_register(self.machine.controller, self.register)
        return machine_plan(self.machine, self.register, inputs, streams)

    def _other_inputs(self) -> dict[str, Value]:
        return parse_inputs(self.assignments, fold_case=self.settings.fold_case)


def _forms_of(sources: Sequence[Source], settings: Settings) -> list[tuple[Value, Span]]:
    return [form for source in sources for form in read_forms(source, settings.fold_case, StringIO())]


def _only_form(source: Source, settings: Settings) -> tuple[Value, Span]:
    forms = _forms_of([source], settings)
    if not forms:
        raise Error("the expression is empty", hints=["for example: '(factorial n)'"])
    if len(forms) > 1:
        hint = "a call needs parentheses, as in '(factorial n)', and several expressions need a begin"
        raise Error("only one expression can be measured, but this is a second", forms[1][1], hints=[hint])
    return forms[0]


def _reset_step_limit(machine: Machine) -> None:
    """Reset the counts, so that --max-steps applies to each n separately."""
    machine.reset_counts()
    machine.limit_steps(machine.max_steps)


def _require_register(controller: Controller, register: str) -> None:
    if register not in controller.all_registers:
        hints = [
            f"its registers are: {' '.join(controller.all_registers) or 'none'}",
            "name the one that takes n with --register REG, and give the other inputs with --set REG=VALUE",
        ]
        raise Error(f"the machine has no register {register}", hints=hints)
