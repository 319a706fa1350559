"""What is being debugged: a machine, a Scheme program, or a compiled listing followed by some Scheme forms."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from random import getrandbits
from typing import NamedTuple

from runtime.data.environments import Frame
from runtime.data.errors import Error, Exit
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.evaluator import REGISTERS
from runtime.evaluator.linkage import Evaluator
from runtime.machine.addresses import Segment, Site
from runtime.machine.instructions import FLAG
from runtime.machine.machine import Counts, Machine
from runtime.memory.heap import THE_CARS, THE_CDRS
from runtime.memory.machine import VectorMachine
from runtime.memory.stepping import Stepper
from runtime.text.reader import Located
from toolchain.interactive.debugger.calls import CallStack
from toolchain.interactive.debugger.journal import Journal
from toolchain.interactive.debugger.made_machines import MadeMachines
from toolchain.interactive.debugger.written_controllers import with_loaded_files
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.loaded_machines import LoadedMachine
from toolchain.linker.results import Run
from toolchain.linker.running import open_session, print_value
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.syntax.languages import prints_values
from toolchain.syntax.programs import Program

_VECTORS = (THE_CARS, THE_CDRS, "new-cars", "new-cdrs", "the-marks", "temp")


class Finished(NamedTuple):
    """A top-level form that has run."""

    span: Span
    value: Value
    counts: Counts


class Subject:
    """A program and the state of its run. Until the run has `ended`, the machine pauses just before an instruction."""

    def __init__(self, program: Program, session: Session, loaded: LoadedMachine | None, first_form: int) -> None:
        self.program = program
        self.session = session
        self.machine = session.machine
        self.loaded = loaded
        self.stepper = Stepper(self.machine) if isinstance(self.machine, VectorMachine) else None
        self.calls = CallStack()
        self.collector_calls = CallStack()
        self.made = MadeMachines(session, self.calls, lambda: (span.source for _, span in self.scheme_forms))
        self.form: Span | None = None  # the top-level form that is running
        self.next_form = first_form
        self.finished: Finished | None = None  # the form that finished last
        self.earlier = Counts()  # the total for the forms before the one that is running
        self.ended = False
        self.ending: Error | Exit | None = None  # what ended the run, unless it reached the end of its code
        if not self.machine.pc.instruction:
            self._start_next_form()

    @property
    def runs_scheme(self) -> bool:
        return self.loaded is None or self.loaded.runs_scheme

    @property
    def has_variables(self) -> bool:
        """Whether there is a Scheme program, even if it only supplies a machine's operations."""
        return self.runs_scheme or bool(self.loaded and self.loaded.home)

    @cached_property
    def scheme_forms(self) -> list[Located]:
        """The top-level forms of Scheme that will be stepped through, with those of the files that they load."""
        forms = self.program.added_forms if self.loaded else self.program.forms
        return with_loaded_files(forms, self.session.settings.fold_case)

    @property
    def global_frame(self) -> Frame:
        """The program's global environment. For a machine that was taken out of a Scheme file, it is that file's."""
        home = self.loaded.home if self.loaded and not self.loaded.runs_scheme else None
        return (home or self.session).globals.frame

    @property
    def memory(self) -> VectorMachine | None:
        """The machine, if it has vector memory."""
        return self.stepper.machine if self.stepper else None

    @property
    def collections(self) -> int:
        """The number of garbage collections that have finished."""
        return len(self.memory.history) if self.memory else 0

    @property
    def is_collecting(self) -> bool:
        return self.stepper is not None and self.stepper.is_collecting

    @property
    def has_trapped(self) -> bool:
        """Whether the program's next instruction is waiting for a collection, or has just had one."""
        return self.stepper is not None and self.stepper.has_trapped

    @property
    def running(self) -> Machine:
        """The machine whose instruction is next: the current one, or its collector's."""
        return self.stepper.machine.collector.machine if self.stepper and self.stepper.is_collecting else self.current

    @property
    def current(self) -> Machine:
        """The machine whose stack and counts the user sees: the program's, or one that the program has started."""
        return self.made.inside.made.machine if self.made.inside else self.machine

    @property
    def running_calls(self) -> CallStack:
        if self.made.inside:
            return self.made.inside.calls
        return self.collector_calls if self.is_collecting else self.calls

    @property
    def call_depth(self) -> int:
        """The number of pending calls, with those of the started machines. A started machine counts as a call too."""
        own = self.made.inside.below if self.made.inside else len(self.calls.pending)
        return own + sum(1 + len(each.calls.pending) for each in self.made.activations)

    @property
    def nesting(self) -> int:
        """How far in the run is: 0 in the program, 1 in a machine that it has started, 2 in an operation, and so on."""
        return 2 * len(self.made.activations) - bool(self.made.inside)

    @property
    def evaluator(self) -> Evaluator | None:
        """The explicit-control evaluator, or None if this run has not needed it."""
        return self.session.evaluator if self.session.mode != "compiled" else self.session.linked_evaluator

    @property
    def controllers(self) -> list[Segment]:
        """The register code that the run starts with: its machine's, its evaluator's and its collector's."""
        owners = self.loaded, self.evaluator, self.memory.collector if self.memory else None
        return [each.segment for each in owners if each]

    def span_at(self, machine: Machine) -> Span | None:
        """The source that a machine's next instruction is working for.

        A procedure's entry works for its caller. For an operation that is the instruction which uses it, not `start`.
        """
        span, activations = next_site(machine).span, self.made.activations
        is_entering_operation = activations and not self.made.inside and span is activations[-1].started_at
        return activations[-1].made.machine.site.span if is_entering_operation else span

    def registers(self) -> list[str]:
        """The names of the running machine's registers: those that its code uses, and any others that are set."""
        if self.is_collecting:
            return self.collector_registers()
        if self.made.inside:
            return _shown_registers(self.made.inside.made.registers, ())
        usual = [name for name in REGISTERS if self.evaluator or name not in ("exp", "unev")]
        names = [*(self.loaded.registers if self.loaded else usual), *self.machine.registers]
        return _shown_registers(names, (THE_CARS, THE_CDRS) if self.memory else ())

    def collector_registers(self) -> list[str]:
        if not self.memory:
            return []
        instructions = filter(None, (each.instruction for each in self.memory.collector.segment.addresses))
        return _shown_registers((name for each in instructions for name in sorted(each.writes | each.reads)), _VECTORS)

    def is_hand_written(self, segment: Segment) -> bool:
        """Whether a segment's source is register code, and not Scheme."""
        return segment in self.made.all or segment in self.controllers

    def step(self) -> None:
        """Run one instruction of whichever machine is running, and keep the call stack up to date."""
        if not (stepper := self.stepper):
            self.made.step()
            return
        machine, calls = self.running, self.running_calls
        address, site = machine.pc, next_site(machine)
        stepper.step()
        if not (stepper.has_trapped and machine is self.machine):
            calls.track(machine, address, site)

    def put(self, register: str, value: Value) -> None:
        self.current.put(register, value)
        if self.stepper:
            self.stepper.fruitless = 0  # the old value may now be garbage, so collecting is worth another try

    def run(self) -> None:
        """Run the remaining forms.

        An error leaves the machine at the instruction that failed. The timeline pauses the run by raising an exception
        through this method, and resumes it by calling the method again.
        """
        while not self.ended:
            try:
                if self.loaded and not self.form:
                    if stop := self.loaded.run().stop:
                        raise stop
                else:
                    self._run_form()
            except Exit as exit:
                self._end(exit)
            else:
                self._start_next_form()

    def compile_the_rest(self) -> list[Segment]:
        """Compile the forms that have not started, and return their segments.

        This changes the session, so the caller must restore a checkpoint afterwards.
        """
        segments = []
        for datum, span in self.program.forms[self.next_form :]:
            with suppress(Error):
                if self.session.compiles(datum):
                    segments.append(self.session.start_of_code(datum, span).segment)
                else:
                    self.session.expression(datum, span)
        return list(dict.fromkeys(segments))

    def _run_form(self) -> None:
        machine = self.machine
        try:
            machine.run()
        except Error as error:
            raise self.session.explained(error) from None
        if self.form:
            self.finished = Finished(self.form, machine.value_in("val"), machine.counts)
            if self.next_form > self.program.first_expression or prints_values(self.form.source):
                print_value(self.session, Run(self.finished.value))

    def _start_next_form(self) -> None:
        """Set the machine at the start of the next top-level form, or end the run if there is none."""
        self.calls.clear()
        self.made.clear()
        if self.next_form == len(self.program.forms):
            self._end(None)
            return
        datum, self.form = self.program.forms[self.next_form]
        self.next_form += 1
        self.earlier = self.earlier.then(self.machine.counts)
        try:
            self.session.prepare(datum, self.form)
        except Error as error:
            self._end(error)

    def _end(self, ending: Error | Exit | None) -> None:
        self.ended, self.ending = True, ending
        self.made.clear()
        self.session.close()


def next_site(machine: Machine) -> Site:
    """The site that the machine will have while it runs the instruction at `pc`."""
    return machine.pc.site or machine.site


def _shown_registers(registers: Iterable[str], vectors: Iterable[str]) -> list[str]:
    """The registers to show: each once, with `flag` last, and without those that hold the memory's vectors."""
    return [*(name for name in dict.fromkeys(registers) if name not in (FLAG, *vectors)), FLAG]


def open_subject(
    program: Program,
    settings: Settings,
    inputs: Mapping[str, Value],
    journal: Journal,
    machine: FoundMachine | None = None,
) -> Subject:
    """Load a program, or else a `machine` that has been found in it, and stop before its first instruction.

    Errors that are found while loading are raised.
    """
    seed = getrandbits(64) if settings.seed is None else settings.seed
    settings = replace(settings, engine="step", seed=seed, inspected=True)
    if machine is None:
        session = open_session(settings, journal.streams)
        journal.attach(session)
        session.foresee(program.forms)
        return Subject(program, session, None, 0)
    loaded = machine.load(settings, journal.streams, inputs)
    for session in filter(None, [loaded.session, loaded.home]):
        journal.attach(session)
    return Subject(program, loaded.session, loaded, len(program.main_forms))
