"""What can be measured at any n: an expression in one mode, or a machine. Each n starts from the same state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from io import StringIO
from typing import Protocol

from runtime.data.errors import Error, Exit
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.machine.instructions import Assign, Branch, Goto
from runtime.machine.machine import Machine
from toolchain.linker.loaded_machines import load_machine
from toolchain.linker.results import Run
from toolchain.linker.running import open_session
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.measuring.growth.state import may_keep_state, without_calls
from toolchain.measuring.growth.substitution import with_number
from toolchain.notations.controllers import Controller, read_controller
from toolchain.notations.inputs import parse_inputs
from toolchain.syntax.programs import read_forms

OnStart = Callable[[Machine], None]

_STATELESS_EVALUATORS = ("standard", "no-tail", "native-cond")


class Subject(Protocol):
    def run(self, n: int, streams: Streams, on_start: OnStart) -> Run:
        """Run at one n, and call `on_start` with the machine first.

        An error in the measured run is part of the result. One that comes before it, as in loading, is raised.
        """


class Expression:
    """An expression in n, evaluated after a program."""

    def __init__(self, program: Sequence[Source], expression: Source, settings: Settings) -> None:
        self._settings = settings
        self._program = _forms_of(program, settings)
        self._expression = _only_form(expression, settings)
        self._session: Session | None = None

    def run(self, n: int, streams: Streams, on_start: OnStart) -> Run:
        if self._session is None or self._keeps_state:
            self._session = self._run_program(streams, on_start)
        session = self._session
        on_start(session.machine)
        datum, span = self._expression
        _reset_step_limit(session.machine)
        try:
            return session.evaluate(with_number(datum, span, n, session.expander), span)
        finally:
            session.close()

    @cached_property
    def _keeps_state(self) -> bool:
        """Whether the program must be run again for each n.

        Besides the program's own state, the lazy evaluator's thunks, a user's operations and a heap can all carry
        something from one run to the next.
        """
        settings = self._settings
        custom = settings.evaluator not in _STATELESS_EVALUATORS or bool(settings.ops or settings.memory)
        return custom or may_keep_state(self._program, self._expression)

    def _run_program(self, streams: Streams, on_start: OnStart) -> Session:
        """A new session in which the program has been run."""
        session = open_session(self._settings, streams)
        on_start(session.machine)
        session.foresee([*self._program, self._expression])
        for datum, span in self._program if self._keeps_state else without_calls(self._program):
            stop = session.evaluate(datum, span).stop
            if isinstance(stop, Exit):  # a file for MIT Scheme often ends with (exit)
                break
            if isinstance(stop, Error):
                stop.hints.append(f"this was in the program's own {span.excerpt()}, which runs before n is measured")
            if stop:
                raise stop
        return session


@dataclass(frozen=True)
class HandWritten:
    """A hand-written machine that takes n in `register`. The `assignments` are the arguments of --set."""

    sources: Sequence[Source]
    register: str
    assignments: Sequence[str]
    settings: Settings

    def run(self, n: int, streams: Streams, on_start: OnStart) -> Run:
        # The controller is read again for each n, since a run can mutate its constants.
        controller = read_controller(_forms_of(self.sources, self.settings))
        inputs = parse_inputs(self.assignments, fold_case=self.settings.fold_case)
        loaded = load_machine(controller, self.settings, streams, inputs)
        _require_input(controller, self.register)
        loaded.machine.put(self.register, n)
        on_start(loaded.machine)
        return loaded.run()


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
    if machine.max_steps is not None:
        machine.steps_allowed = machine.max_steps


def _require_input(controller: Controller, register: str) -> None:
    """Raise an error if the machine has no such register, or overwrites it before reading it.

    Every n would then give the same counts, and that would look like a result.
    """
    if register not in controller.all_registers:
        hints = [
            f"its registers are: {' '.join(controller.all_registers) or 'none'}",
            "name the one that takes n with --register REG, and give the other inputs with --set REG=VALUE",
        ]
        raise Error(f"the machine has no register {register}", hints=hints)
    for statement in controller.statements:
        if register in statement.reads or isinstance(statement, Branch | Goto):
            return
        if isinstance(statement, Assign) and statement.target == register:
            hint = "remove this instruction, or name another register with --register REG"
            raise Error(f"the machine sets {register} itself, so it cannot be varied", statement.span, hints=[hint])
