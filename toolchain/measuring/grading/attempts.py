"""Running one case on a submission that has been loaded, and counting only the case's own work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from io import StringIO
from typing import Any

from runtime.data.errors import Error, Exit
from runtime.data.values import UNSPECIFIC
from runtime.machine.instructions import FLAG
from runtime.machine.machine import Counts, Machine
from runtime.operations.ports import Ports, console
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.results import Run
from toolchain.linker.running import open_session, run_forms, run_program
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Recorder, Streams
from toolchain.linker.supervision import processor_time, supervised
from toolchain.measuring.grading.cases import LIMITS_OF_A_CASE, Case
from toolchain.measuring.grading.library_names import protect_library_names
from toolchain.measuring.grading.loading import Supervisor
from toolchain.syntax.programs import Program

Runner = Callable[["Prepared", Case], Run]


class Discarded(StringIO):
    def write(self, text: str) -> int:
        return len(text)


def quiet_streams() -> Streams:
    return Streams(StringIO(), Discarded(), Discarded())


def seconds_to_prepare(seconds_for_a_form: float) -> float:
    """The time for what comes before a case's own work, apart from the top-level forms, which are timed one by one."""
    return max(2 * seconds_for_a_form, 10)


@contextmanager
def limited(settings: Settings) -> Iterator[None]:
    """A block that is limited and sandboxed. Its clock is the processor's, so that a busy computer changes no mark."""
    with supervised(settings, clock=processor_time) as limits:
        limits.option = lambda name: "the sandbox" if name == "sandbox" else "the assignment"
        yield


@dataclass(frozen=True)
class Prepared:
    """A freshly loaded submission. Unless it `is_reusable`, a run may change it, so it is good for only one case."""

    settings: Settings  # those that it was loaded with
    runner: Runner
    is_reusable: bool
    supervisor: Supervisor

    def attempt(self, case: Case) -> Run:
        """An `Error` is raised if the case cannot get as far as its own work."""
        self.supervisor.starting(self.settings.max_seconds or 0)
        with limited(self.settings):
            return self.runner(self, case)

    @contextmanager
    def own_work(self, case: Case, session: Session) -> Iterator[Recorder]:
        """Give a session the case's input and limits. The recorder gets what it prints from now on."""
        output, context = Recorder(), session.context
        context.stdin, context.stdout, context.stderr = StringIO(case.stdin), output, Discarded()
        console(context).stream, console(context).at_line_start = output, True
        context.state(Ports).input.forget_ends()
        limits: dict[str, Any] = {name: case.options.get(name) for name in LIMITS_OF_A_CASE}
        session.machine.limit_steps(limits["max_steps"])
        self.supervisor.starting(limits["max_seconds"])
        with limited(replace(session.settings, **limits)):
            yield output


def run_expression(session: Session, prepared: Prepared, case: Case) -> Run:
    setup, expression = (case.forms(text, session.context.dialect) for text in (case.setup, case.expr or ""))
    if not case.role:
        protect_library_names([*setup, *expression], case, session)
    if stop := run_forms(setup, session).stop:
        raise stop if isinstance(stop, Error) else Error("exit was called before the case could start")
    with prepared.own_work(case, session) as output:
        tally = _Tally(session.machine)
        run = run_forms(expression, session)
    return replace(run, output=output.take(), counts=tally.total(run.counts))


def run_whole_program(program: Program, prepared: Prepared, case: Case) -> Run:
    """Run the submission as `schemec run` would. Here `exit` is an ordinary way to finish."""
    session = open_session(prepared.settings, quiet_streams())
    with prepared.own_work(case, session) as output:
        run = run_program(program, session)
    if isinstance(run.stop, Exit):
        run = replace(run, stop=None, value=UNSPECIFIC)
    return replace(run, output=output.take())


def run_machine(found: FoundMachine, prepared: Prepared, case: Case) -> Run:
    inputs = {case.datum(name).name: case.datum(text) for name, text in case.set.items()}
    for name in sorted(inputs.keys() - {*found.controller.all_registers, FLAG}):
        hint = f"it has {' '.join(found.controller.all_registers) or 'none'}"
        raise Error(f"the machine has no register {name}", hints=[hint])
    loaded = found.load(prepared.settings, quiet_streams(), inputs)
    with prepared.own_work(case, loaded.session) as output:
        tally = _Tally(loaded.machine)
        run = loaded.run(how_to_set="an assign, since this case does not set {}")
    return replace(run, output=output.take(), counts=tally.total(run.counts))


class _Tally:
    """A machine's stack statistics from now on, which it cannot wipe out with `(perform (op initialize-stack))`."""

    def __init__(self, machine: Machine) -> None:
        machine.reset_counts()
        self._machine = machine
        self._wiped = Counts()
        machine.monitor.initialize = self._count_and_initialize  # type: ignore[method-assign]

    def total(self, reported: Counts) -> Counts:
        return self._wiped.then(self._machine.counts)._replace(instructions=reported.instructions)

    def _count_and_initialize(self) -> None:
        self._wiped = self._wiped.then(self._machine.counts)
        monitor = self._machine.monitor
        type(monitor).initialize(monitor)
