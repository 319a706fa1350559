"""What a page is made from: some code, its analysis, and bounded runs of it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from io import StringIO
from random import randrange
from typing import TextIO

from runtime.data.errors import Error, Exit
from runtime.data.limits import LIMITS, Overrun
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.machine.instructions import Statement
from runtime.machine.machine import Machine
from runtime.machine.notation import head_of
from runtime.memory.machine import VectorMachine
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.procedures import Procedure
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.loaded_machines import load_machine, with_definitions
from toolchain.linker.results import Run
from toolchain.linker.running import open_session
from toolchain.linker.session import Session
from toolchain.linker.settings import MODES, Settings
from toolchain.linker.streams import Replay, Streams
from toolchain.linker.supervision import stop_for
from toolchain.measuring.comparison import CHANGED, OPTIMISED, Compared, compare
from toolchain.notations.controllers import Controller
from toolchain.python_limits import seldom_collecting
from toolchain.reports.page.diagram.procedure_code import CompiledCode
from toolchain.reports.page.diagram.recording import DiagramRecording
from toolchain.reports.page.diagram.shapes import Shapes
from toolchain.reports.page.heap_recording import HeapRecording
from toolchain.reports.page.recording import Recording, RecordingFull, value_text
from toolchain.reports.page.sources import Sources
from toolchain.reports.page.time_limits import ReadyInput, time_limit
from toolchain.syntax.languages import is_import
from toolchain.syntax.programs import Program

MOST_STEPS, MOST_STACK = 20_000_000, 1_000_000
"""The limits on each run, unless the user sets others."""
INPUT_FIELD = "the field for {} in the settings"  # how a register gets an input in the playground
_REDUCED_STEPS = 1_000_000


@dataclass
class Study:
    """Some code, its analysis, and the results of running it, from which the sections of a page take their data.

    The code is either the compiled `program` or a `controller`. A controller that runs Scheme is given `forms` to run.
    """

    analysed: Analysed
    settings: Settings
    program: Program
    controller: Controller | None = None
    forms: Sequence[tuple[Value, Span]] = ()
    machine: FoundMachine | None = None  # where the controller was found, unless it is that of --evaluator
    inputs: Mapping[str, Value] = field(default_factory=dict)
    first_shown: Procedure | None = None
    is_alone: bool = True  # false on a page that has both a program and the machines that it makes
    is_embedded: bool = False  # true in the playground, where advice cannot name the command line's options
    known_result: Run | None = None  # given this, the code is run only as far as the player goes, and in no other mode

    recording: Recording | None = None
    recorded: Run | None = None
    compared: Compared | None = None
    warnings: str = ""  # those from loading a machine
    inputs_shown: list[tuple[str, str]] = field(default_factory=list)  # a machine's inputs, as they were at its start
    input_read: str | None = None  # all the input that there was, if the program asked for any

    def run(self, stdin: TextIO) -> None:
        """Run the code, and record it.

        An error or a limit is part of the result, but a keyboard interrupt is raised.
        """
        _ = self.analysed.texts  # cache the printed statements now, since the run may mutate a quoted list
        given = self.settings
        seed = randrange(2**32) if given.seed is None else given.seed
        settings = replace(given, seed=seed, max_steps=MOST_STEPS if given.max_steps is None else given.max_steps)
        ready, lines, output = ReadyInput(stdin), list[str](), StringIO()
        size = sum(len(source.text) for source in self.program.sources)
        has_own_timeout = given.max_steps is None and given.max_seconds is None
        timeout = time_limit(size, 2 if given.memory else 1) if has_own_timeout else nullcontext()
        with timeout, LIMITS.get().afresh(), seldom_collecting():
            streams = Streams(Replay(ready, lines), output, StringIO())
            if self.controller is None:
                self.recorded = self._run_listing(open_session(settings, streams), output)
                if not self.known_result:
                    again = Streams(Replay(ready, lines), StringIO(), StringIO())
                    reducer = _StepLimitReducer() if given.max_steps is None else None
                    self.compared = compare(self.program, settings, again, reducer)
            elif self.analysed.subject.is_evaluator and self.forms:
                self.recorded = self._run_evaluator(settings, streams, output)
            elif not self.analysed.subject.is_evaluator or "read" in self.controller.operations or self.inputs:
                self.recorded = self._run_machine(self.controller, settings, streams, output)
        if self.compared and isinstance(self.compared.stop, KeyboardInterrupt):
            raise self.compared.stop
        if self.recorded and self.recording:
            self.recording.finish()
            self.recorded = replace(self.recorded, output=output.getvalue())
            if isinstance(self.recording, HeapRecording) and not self.recorded.stop and not self.known_result:
                self.recording.collect_for_show()
        self.input_read = ready.text

    @property
    def result(self) -> Run | None:
        """The result that `schemec run` would give."""
        if self.compared:
            listed = CHANGED if self.settings.compiler else OPTIMISED if self.settings.level else "compiled"
            return self.compared.totals[listed]
        return self.known_result or self.recorded

    @cached_property
    def counts(self) -> dict[int, int]:
        """How often each statement ran, by its index."""
        return self.recording.counts() if self.recording else {}

    @cached_property
    def work(self) -> dict[Procedure, int]:
        """How many instructions each procedure ran, starting with the busiest."""
        work = dict.fromkeys(self.analysed.procedures, 0)
        for index, count in self.recording.work().items() if self.recording else ():
            work[self.analysed.owners[self.analysed.block_at[index].id]] += count
        return dict(sorted(work.items(), key=lambda item: -item[1]))

    @cached_property
    def sources(self) -> Sources:
        """The source texts that the page shows: the program's own, and those of any controller that it extends."""
        written: list[Source] = [each.span.source for each in self.analysed.subject.statements if each.span]
        to_run = [span.source for _, span in self.forms]
        library = (source for source in written if self.controller or not source.built_in)
        return Sources(list(dict.fromkeys([*to_run, *self.program.sources, *library])))

    def _record(self, session: Session, output: StringIO, statements: Sequence[Statement] = ()) -> Recording:
        """Start recording a session's machine, which may have its own copy of the `statements` that were analysed."""
        machine, statements = session.machine, statements or self.analysed.subject.statements
        if isinstance(machine, VectorMachine):
            self.recording = HeapRecording(machine, statements, output.tell, session.globals)
        else:
            self.recording = Recording(machine, statements, output.tell)
        self.recording.is_brief = self.known_result is not None
        subject = self.analysed.subject
        if subject.is_linked or not isinstance(machine, VectorMachine):  # the section on memory draws the others' pairs
            shapes = Shapes(session.library.own_globals, CompiledCode(subject), self.recording.texts)
            self.recording.diagram = DiagramRecording(
                machine, shapes, self.recording.effects, runs_scheme=subject.is_linked
            )
        return self.recording

    def _run_listing(self, session: Session, output: StringIO) -> Run:
        """Run exactly the code that the page lists, in which the top-level forms are joined as by `begin`."""
        machine = session.machine

        def prepare() -> None:
            for datum, span in self.program.forms:
                if head_of(datum) in ("define-syntax", "define-syntax-rule", "define-library") or is_import(datum):
                    session.expander.expand(datum, span)  # for `eval` and `load`
            machine.put("env", session.globals.frame)
            machine.put("continue", machine.done)
            machine.pc = session.link(self.analysed.subject.statements).start

        self._record(session, output)
        return _run_in_turn(session, machine.run, [prepare])  # the comparison runs it to its end, if this does not

    def _run_evaluator(self, settings: Settings, streams: Streams, output: StringIO) -> Run:
        settings = with_definitions(settings, self.controller) if self.controller else settings
        session = open_session(replace(settings, mode="interpreted", evaluator=self._evaluator_name()), streams)
        session.controller = self.analysed.subject.statements
        session.check_evaluator()
        return self._run_forms(session, self._record(session, output))

    def _evaluator_name(self) -> str:
        """The name given to --evaluator, or the file's name if the controller is one of the program's own files."""
        return self.settings.evaluator if len(self.forms) == len(self.program.forms) else self.program.sources[0].name

    def _run_machine(self, controller: Controller, settings: Settings, streams: Streams, output: StringIO) -> Run:
        load = self.machine.load if self.machine else partial(load_machine, controller)
        stderr = StringIO()
        try:
            loaded = load(replace(settings, level=0, compiler=None), streams._replace(stderr=stderr), self.inputs)
        except Error as error:
            if self.is_alone:
                raise
            return Run(stop=error)
        self.warnings = stderr.getvalue()
        given = {**(self.machine.inputs if self.machine else {}), **self.inputs}
        self.inputs_shown = [(name, value_text(loaded.machine.value_in(name))) for name in given]
        recording = self._record(loaded.session, output, loaded.controller.statements)
        try:
            run = recording.follow(partial(loaded.run, self._how_to_set()))
        except RecordingFull:
            loaded.session.close()
            return Run(counts=loaded.machine.counts)
        if isinstance(run.stop, KeyboardInterrupt):
            raise run.stop
        if run.stop or not self.forms:
            return replace(run, registers=None) if loaded.runs_scheme else replace(run, value=None)
        later = self._run_forms(loaded.session, recording)
        return replace(later, counts=run.counts.then(later.counts))

    def _how_to_set(self) -> str:
        """How the reader gives this machine an input, with {} for the register."""
        if self.is_embedded:
            return INPUT_FIELD
        chosen = f"{self.program.machine_file}::{self.machine.name} " if self.machine and not self.is_alone else ""
        return chosen.replace("{", "{{").replace("}", "}}") + "--set {}=VALUE"

    def _run_forms(self, session: Session, recording: Recording) -> Run:
        preparations = [partial(session.prepare, datum, span) for datum, span in self.forms]
        return _run_in_turn(session, partial(recording.follow, session.machine.run), preparations)


class _StepLimitReducer:
    """Lowers the step limit of a comparison's later modes once one mode has reached it, since they would too."""

    def __init__(self) -> None:
        self._earlier: Machine | None = None

    def __call__(self, mode: str, session: Session) -> None:
        earlier, machine = self._earlier, session.machine
        if earlier and earlier.instructions >= earlier.steps_allowed and mode in MODES:
            machine.limit_steps(_REDUCED_STEPS)
        self._earlier = machine


def _run_in_turn(session: Session, go: Callable[[], None], preparations: Sequence[Callable[[], None]]) -> Run:
    """Run several pieces of code, and add up their counts. Each preparation sets the machine up, and `go` runs it."""
    machine, run = session.machine, Run()
    try:
        for prepare in preparations:
            machine.reset_counts()
            try:
                prepare()
                go()
            finally:
                run = Run(counts=run.counts.then(machine.counts))
        session.close()
    except RecordingFull:
        session.close()
        return run
    except (Error, Exit, Overrun) as raised:
        stop = stop_for(raised)
        return replace(
            run, stop=session.explained(stop) if isinstance(stop, Error) else stop, gc=session.gc_statistics()
        )
    return replace(run, value=machine.value_in("val") if machine.instructions else None, gc=session.gc_statistics())
