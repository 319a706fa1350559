"""The `native` engine: a program is built, and its executable is asked to run one top-level form after another."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TextIO

from runtime.data.dialects import Dialect
from runtime.data.errors import Error, Exit
from runtime.data.limits import LIMITS
from runtime.data.values import UNSPECIFIC, Value
from runtime.machine.execution import UNSET
from runtime.machine.machine import Counts
from runtime.text.printer import write
from runtime.text.sandbox import readable_files
from toolchain.linker.results import Run, Stop
from toolchain.linker.running import Listener, with_text
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.linker.supervision import stop_for
from toolchain.native.executables import executable_for
from toolchain.native.image import MachineRegisters
from toolchain.native.launch import Linked, Printing, launch_c, run_time_settings
from toolchain.native.printed import Printed
from toolchain.native.process import Fields, Process
from toolchain.native.reported_errors import Places, reported_error
from toolchain.native.translation import translation
from toolchain.notations.assembling import check_register


@dataclass(frozen=True)
class Built:
    """An executable, and all that the toolchain must know of its image in order to run it."""

    executable: Path
    printing: Sequence[Printing]  # for each top-level form
    dialect: Dialect
    controller: MachineRegisters | None
    has_listing: bool  # whether the first form is a listing that prepares for the program
    places: Places


def build(linked: Linked, settings: Settings, warnings: TextIO, *, is_hurried: bool = False) -> Built:
    """Translate and compile a program. A build that a running program is waiting for `is_hurried`."""
    image = linked.image
    code, sites = translation(image, counts=True, is_hurried=is_hurried)
    executable = executable_for(
        code + launch_c(linked, settings, {}, "SERVES_TOOLCHAIN"), warnings, is_hurried=is_hurried
    )
    has_listing = bool(image.forms) and image.forms[0].is_preparation
    printing, places = linked.printing[: len(image.forms)], Places(sites, image.expanded)
    return Built(executable, printing, linked.dialect, image.controller, has_listing, places)


@dataclass(frozen=True)
class NativeProgram:
    """A program or a machine that has been built. It can be started any number of times."""

    built: Built
    settings: Settings
    new_process: Callable[[Path, Sequence[str], Streams], Process] = Process

    @classmethod
    def of(cls, linked: Linked, settings: Settings, warnings: TextIO) -> "NativeProgram":
        return cls(build(linked, settings, warnings), settings)

    def run(
        self,
        streams: Streams,
        wanted: Printing,
        each: Listener | None = None,
        inputs: Mapping[str, Value] | None = None,
    ) -> Run:
        """Run all of it. With REPORT_VALUE, the result has the last form's value."""
        with self.started(streams, inputs) as session:
            forms = range(len(self.built.printing))
            return session.run_forms(
                forms, wanted & ~Printing.REPORT_VALUE, each, reports_last=Printing.REPORT_VALUE in wanted
            )

    @contextmanager
    def started(self, streams: Streams, inputs: Mapping[str, Value] | None = None) -> Iterator["NativeSession"]:
        """A new process, whose registers will start with the `inputs`."""
        controller = self.built.controller
        if controller and inputs:
            for name in inputs:
                check_register(name, controller.settable, "--set: ")
        with closing(self.new_process(self.built.executable, self._arguments(streams), streams)) as process:
            session = NativeSession(self.built, process)
            session.require(process.answer())
            for name, value in (inputs or {}).items():
                session.require(process.ask("set", f"{name}='{write(value)}"))
            yield session

    def _arguments(self, streams: Streams) -> list[str]:
        chosen = {
            **run_time_settings(self.settings),
            "in_python": int(LIMITS.get().in_python),
            "output_is_terminal": int(streams.stdout.isatty()),
            **({} if self.settings.seed is None else {"seed": self.settings.seed}),
        }
        readable, provided = readable_files()
        return [*readable, "--", *provided, "--", *(f"{name}={value}" for name, value in chosen.items())]


class NativeSession:
    """One run of a `NativeProgram`. Values stay in the executable, so a result has only their text."""

    def __init__(self, built: Built, process: Process) -> None:
        self._built, self._process = built, process
        self.has_read_clock = False

    def evaluate(self, index: int, wanted: Printing) -> Run:
        """Run one of the image's forms. Its value is printed in the `wanted` ways that apply to it.

        The result's `output` has only the lines for REPORT_ECHO. The rest has gone to the streams.
        """
        applies = self._built.printing[index] | Printing.REPORT_VALUE
        if Printing.ECHO in applies:
            applies |= Printing.REPORT_ECHO
        try:
            return self._result(self._process.ask("run", f"{index} {(wanted & applies).value}"))
        except (Error, KeyboardInterrupt) as raised:
            if isinstance(raised, KeyboardInterrupt):
                self._process.before_stopping(raised)
            return Run(stop=stop_for(raised))

    def run_forms(
        self, indexes: Sequence[int], wanted: Printing, each: Listener | None = None, *, reports_last: bool = False
    ) -> Run:
        """Run forms until one is stopped, as `running.run_forms` does. `each` gets positions in `indexes`."""
        last, counts = with_text(Run(UNSPECIFIC)), Counts()
        for position, index in enumerate(indexes):
            is_reported = reports_last and index == indexes[-1]
            last = self.evaluate(index, wanted | Printing.REPORT_VALUE if is_reported else wanted)
            counts = counts.then(last.counts)
            if each:
                each(position, last)
            if last.stop:
                break
        return replace(self.closed(last), counts=counts)

    def closed(self, run: Run) -> Run:
        """A result, once the program's files have been closed. If that fails, it is the error."""
        try:
            with LIMITS.get().paused():
                self.require(self._process.ask("close"))
        except Error as error:
            return run if run.stop and not isinstance(run.stop, Exit) else Run(counts=run.counts, stop=error)
        return run

    def run_listing(self) -> list[int]:
        """Run the listing that prepares for the program, if there is one, and give the indexes of the other forms."""
        if self._built.has_listing and (stop := self.evaluate(0, Printing.NONE).stop):
            raise stop
        return list(range(self._built.has_listing, len(self._built.printing)))

    def reset_step_limit(self) -> None:
        self._process.ask("steps")

    def require(self, answer: Fields) -> None:
        if stop := self._stop(answer):
            raise stop

    def _result(self, answer: Fields) -> Run:
        self.has_read_clock |= bool(answer["timed"])
        counts = Counts(*(int(answer[name][0]) for name in Counts._fields))
        stop, registers = self._stop(answer), self._registers(answer)
        run = Run(counts=counts, stop=stop, registers=registers, dialect=self._built.dialect)
        if stop or not answer["text"]:
            return run
        [text] = answer["text"]
        value = UNSPECIFIC if answer["unspecific"] else Printed(next(iter(answer["datum"]), text))
        shown = next(iter(answer["shown"]), text)
        return replace(run, value=value, text=text, shown=shown, output="".join(answer["echo"]))

    def _registers(self, answer: Fields) -> dict[str, Value] | None:
        controller = self._built.controller
        if controller is None:
            return None
        pairs = zip(controller.reported, answer["register"], strict=False)
        return {name: Printed(text) if text else UNSET for name, text in pairs}

    def _stop(self, answer: Fields) -> Stop | None:
        match answer["ending"]:
            case ["failed"]:
                return reported_error(answer, self._built.places, self._registers(answer) or {})
            case ["interrupted"]:
                return KeyboardInterrupt()
            case ["exited"]:
                return Exit(int(answer["status"][0]))
        return None
