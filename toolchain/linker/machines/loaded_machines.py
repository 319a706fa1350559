"""Making a controller into a machine that is ready to run, and running it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from runtime.data.errors import Error, ErrorKind, Exit, symbol_suggestions
from runtime.data.limits import OverLimit, as_output
from runtime.data.values import UNSPECIFIC, Value
from runtime.machine.addresses import Segment
from runtime.machine.assembler import Mistake
from runtime.machine.execution import UNSET
from runtime.machine.instructions import FLAG, Label
from runtime.machine.machine import Machine
from runtime.machine.operations import Operation
from runtime.operations.actions import EndOfInput
from runtime.operations.environments import Unbound
from runtime.operations.ports import console
from runtime.table import OPERATIONS
from runtime.text.printer import write
from toolchain.linker.machine_setup import admit_listing
from toolchain.linker.results import Run, Stop
from toolchain.linker.running import open_session
from toolchain.linker.session import Session
from toolchain.linker.settings import MEMORIES, Settings
from toolchain.linker.streams import Streams
from toolchain.linker.supervision import stop_for
from toolchain.notations.assembling import assemble_controller, check_register, reset_continue
from toolchain.notations.controllers import Controller
from toolchain.notations.listings import is_listing, with_procedure_names
from toolchain.syntax.programs import Excerpt

_SCHEME_OPERATIONS = (
    "lookup-variable-value",
    "define-variable!",
    "make-compiled-procedure",
    "make-closure",
    "global-constant",
    "library-constant",
    "get-global-environment",
    "assemble",
)


@dataclass(frozen=True)
class LoadedMachine:
    """A controller in its session's machine. One that `runs_scheme` is compiled code or an evaluator."""

    controller: Controller
    session: Session
    segment: Segment
    runs_scheme: bool
    registers: tuple[str, ...]  # all that can be set or watched
    home: Session | None = None  # of the Scheme program that made it, where its own operations run

    @property
    def machine(self) -> Machine:
        return self.session.machine

    def run(self, how_to_set: str = "--set {}=VALUE") -> Run:
        """Run on from `pc` until the machine stops. The value is that of `val`, if the machine has set one.

        `how_to_set` is how the user gives a register an input, for the hint when one is read before it is set.
        """
        stop: Stop | None = None
        finished = False
        try:
            self.machine.run()
            finished = True
        except EndOfInput:
            pass
        except (Error, Exit, KeyboardInterrupt) as early:
            stop = stop_for(early)
            self._explain(stop, how_to_set)
        try:
            self.session.close()
        except Error as error:
            stop = stop if isinstance(stop, Error) else error
        if isinstance(stop, OverLimit):  # the registers may be half updated, and too large to print
            return Run(counts=self.machine.counts, stop=stop, registers={}, gc=self.session.gc_statistics())
        value = self.machine.value_in("val")
        if value is UNSET or (self.runs_scheme and not finished):
            value = UNSPECIFIC
        counts, gc = self.machine.counts, self.session.gc_statistics()
        return Run(None if stop else value, counts=counts, stop=stop, registers=self.final_registers(), gc=gc)

    def final_registers(self) -> dict[str, Value]:
        """The registers to report. For a machine that runs Scheme that is `val` alone, as the rest mean nothing."""
        names = [name for name in self.controller.all_registers if name == "val" or not self.runs_scheme]
        return {name: self.machine.value_in(name) for name in names}

    def print_registers(self, run: Run) -> None:
        """Print the final registers, one on each line, after the machine's own output."""
        if run.stop or (self.runs_scheme and run.value is UNSPECIFIC):
            return
        port = console(self.session.context)
        for name, value in (run.registers or {}).items():
            port.fresh_line()
            port.write(f"{name} = {as_output(write, value)}\n")

    def _explain(self, stop: Stop, how_to_set: str) -> None:
        if isinstance(stop, Unbound) and not stop.hints:
            stop.explain(())
        elif isinstance(stop, Error) and stop.kind is ErrorKind.UNSET_REGISTER:
            (name,) = stop.arguments
            is_set = [each for each in self.controller.all_registers if self.machine.registers[each] is not UNSET]
            stop.hints += [
                *symbol_suggestions(name, is_set),
                f"if it is an input, give it a value with {how_to_set.format(name)}",
            ]
            if name == "exp" and "eval-dispatch" in self.segment.labels:
                stop.hints.append("to run a program with this evaluator, name it after --evaluator")


def load_machine(
    controller: Controller,
    settings: Settings,
    streams: Streams,
    inputs: Mapping[str, Value],
    operations: Mapping[str, Operation] | None = None,
    listed: Mapping[str, Operation] | None = None,
) -> LoadedMachine:
    """Assemble a controller in a new session, and set its inputs. All its mistakes are raised together.

    `operations` are a Python caller's, and `listed` are those that a program gave to `make-machine`.
    """
    if settings.memory is None and settings.stack != "per-register" and _takes_memory_for_granted(controller, inputs):
        settings = replace(settings, memory=MEMORIES[0])
    session = open_session(with_definitions(settings, controller), streams)
    table = {**with_listed_operations(session.operations, listed or {}), **(operations or {})}
    runs_scheme = is_scheme_code(controller, table)
    if runs_scheme:
        controller = replace(controller, statements=with_procedure_names(controller.statements))
    try:
        segment = assemble_controller(controller, table, session.machine.assemble)
    except Mistake as mistake:
        way = "in a Scheme file, and name that with --ops" if operations is None else "in Machine's operations"
        if listed is not None:
            way = "in the list that make-machine is given, as in (list (list 'NAME PROCEDURE) ...)"
        _offer_own_operations(mistake, f"define an operation of your own {way}")
        raise
    known = [*controller.all_registers, *([FLAG, "env", "continue"] if runs_scheme else [FLAG])]
    for name in inputs:
        check_register(name, known, "--set: ")
    for name in settings.watch:
        check_register(name, [*known, *session.machine.registers], "--watch: ")
    if runs_scheme:
        admit_listing(session.machine, segment, settings)
        session.machine.registers["env"] = session.globals.frame
        session.context.compound_entry = segment.labels.get("compound-entry")
    reset_continue(session.machine, segment)
    for name, value in inputs.items():
        session.machine.put(name, value)
    session.machine.pc = segment.start
    return LoadedMachine(controller, session, segment, runs_scheme, tuple(known))


def _takes_memory_for_granted(controller: Controller, inputs: Mapping[str, Value]) -> bool:
    """Whether a machine uses the vectors of section 5.3.1, and neither it nor its inputs put anything there."""
    vectors = {"the-cars", "the-cdrs"}
    if vectors.isdisjoint(controller.all_registers) or not vectors.union(["free"]).isdisjoint(inputs):
        return False
    from runtime.memory.collectors import FIRST_LABEL

    if Label(FIRST_LABEL) in controller.statements:  # a collector is part of vector memory, and cannot run over it
        return False
    return all(vectors.isdisjoint(each.writes) for each in controller.statements)


def with_definitions(settings: Settings, controller: Controller) -> Settings:
    """The same settings, with the definitions beside a controller as the first file of --ops."""
    return (
        replace(settings, ops=(Excerpt(controller.definitions), *settings.ops)) if controller.definitions else settings
    )


def with_listed_operations(table: Mapping[str, Operation], listed: Mapping[str, Operation]) -> Mapping[str, Operation]:
    """The operations that `make-machine` was given replace built-in ones, but not those of --ops."""
    return {**table, **{name: each for name, each in listed.items() if table.get(name) is OPERATIONS.get(name)}}


def session_after(listing: Controller, settings: Settings, streams: Streams) -> Session:
    """A session in which a listing has run, so that Scheme can call the procedures that it defines.

    The listing may come from any compiler. Whatever stops it is raised, and its counts are not kept.
    """
    loaded = load_machine(listing, settings, streams, {})
    if stop := loaded.run().stop:
        raise stop
    return loaded.session


def is_scheme_code(controller: Controller, operations: Mapping[str, Operation] = OPERATIONS) -> bool:
    """Whether register code is a compiler's listing or an evaluator, which work on Scheme's environments."""
    return is_listing(controller) or any(
        name in controller.operations and operations[name] is OPERATIONS[name] for name in _SCHEME_OPERATIONS
    )


def _offer_own_operations(mistake: Mistake, hint: str) -> None:
    """Add a hint to the first unknown operation that is not just a misspelling."""
    for each in (mistake, *mistake.others):
        if isinstance(each, Mistake) and each.code == "unknown-operation" and not each.hints:
            each.hints.append(hint)
            return
