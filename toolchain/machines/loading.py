"""Making a controller into a machine that is ready to run, and running it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TextIO

from runtime.data import UNSPECIFIC, Value
from runtime.environments import Unbound
from runtime.errors import Error, Exit, SchemeError, diagnostic, suggestions
from runtime.machine.actions import READ_OR_STOP, EndOfInput
from runtime.machine.addresses import LabelValue, Segment
from runtime.machine.assembler import Mistake, assemble, find_mistakes, raise_together
from runtime.machine.execution import UNSET
from runtime.machine.instructions import FLAG
from runtime.machine.machine import Machine
from runtime.operations import Operation
from runtime.ports import console
from runtime.table import OPERATIONS
from runtime.text.files import source_from_text
from runtime.text.printer import brief, write
from runtime.text.reader import plain, read_all
from runtime.text.source import Span
from toolchain.linker.session import Session
from toolchain.machines.controllers import Controller, read_controller
from toolchain.machines.listings import is_listing, with_procedure_names
from toolchain.results import Run, Stop
from toolchain.running import open_session
from toolchain.settings import Settings
from toolchain.streams import Streams

_SCHEME_OPERATIONS = (
    "lookup-variable-value",
    "define-variable!",
    "make-compiled-procedure",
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

    @property
    def machine(self) -> Machine:
        return self.session.machine

    def run(self) -> Run:
        """Run on from `pc` until the machine stops. The value is that of `val`, if the machine has set one."""
        stop: Stop | None = None
        finished = False
        try:
            self.machine.run()
            finished = True
        except EndOfInput:
            pass
        except (Error, Exit, KeyboardInterrupt) as early:
            stop = early
            self._explain(early)
        try:
            self.session.close()
        except Error as error:
            stop = stop if isinstance(stop, Error) else error
        value = self.machine.value_in("val")
        if value is UNSET or (self.runs_scheme and not finished):
            value = UNSPECIFIC
        counts, gc = self.machine.counts, self.session.gc_statistics()
        return Run(None if stop else value, counts=counts, stop=stop, registers=self.final_registers(), gc=gc)

    def final_registers(self) -> dict[str, Value]:
        """Of a machine that runs Scheme, only `val` means anything at the end."""
        names = [name for name in self.controller.all_registers if name == "val" or not self.runs_scheme]
        return {name: self.machine.value_in(name) for name in names}

    def print_registers(self, run: Run) -> None:
        """One a line, after the machine's own output."""
        if run.stop or (self.runs_scheme and run.value is UNSPECIFIC):
            return
        port = console(self.session.context)
        for name, value in (run.registers or {}).items():
            port.fresh_line()
            port.write(f"{name} = {write(value)}\n")

    def _explain(self, stop: Stop) -> None:
        instruction = self.machine.pc.instruction
        if isinstance(stop, Unbound) and not stop.hints:
            stop.explain(())
        elif isinstance(stop, Error) and instruction and (name := unset_register(self.machine, stop)):
            is_set = [each for each in self.controller.all_registers if self.machine.registers[each] is not UNSET]
            stop.hints += [*suggestions(name, is_set), f"if it is an input, give it a value with --set {name}=VALUE"]
            if name == "exp" and "eval-dispatch" in self.segment.labels:
                stop.hints.append("to run a program with this evaluator, name it after --evaluator")


def unset_register(machine: Machine, error: Error) -> str | None:
    """The register that the error is about, if it is that of reading one too soon."""
    reads = machine.pc.instruction.reads if machine.pc.instruction else ()
    return next((name for name in reads if error.message == f"the register {name} is read before it is set"), None)


def read_with_warnings(forms: Sequence[tuple[Value, Span]], warnings: TextIO) -> Controller:
    controller = read_controller(forms)
    for warning in controller.warnings:
        print(diagnostic("warning", warning.message, warning.span, warning.hints), file=warnings)
    return controller


def load_machine(
    controller: Controller,
    settings: Settings,
    streams: Streams,
    inputs: Mapping[str, Value],
    operations: Mapping[str, Operation] | None = None,
) -> LoadedMachine:
    """Every mistake in the controller is raised at once. `operations` adds to those of the table and of --ops."""
    session = open_session(settings, streams)
    table = {**session.operations, **(operations or {})}
    runs_scheme = is_listing(controller) or any(
        name in controller.operations and table[name] is OPERATIONS[name] for name in _SCHEME_OPERATIONS
    )
    if runs_scheme:
        controller = replace(controller, statements=with_procedure_names(controller.statements))
    try:
        segment = assemble_controller(controller, table, session.machine.assemble)
    except Mistake as mistake:
        way = "in a Scheme file, and name that with --ops" if operations is None else "in Machine's operations"
        _offer_own_operations(mistake, f"define an operation of your own {way}")
        raise
    known = [*controller.all_registers, *([FLAG, "env", "continue"] if runs_scheme else [FLAG])]
    for name in inputs:
        check_register(name, known, "--set: ")
    for name in settings.watch:
        check_register(name, [*known, *session.machine.registers], "--watch: ")
    if runs_scheme:
        session.machine.registers["env"] = session.globals.frame
        session.context.compound_entry = segment.labels.get("compound-entry")
    reset_continue(session.machine, segment)
    for name, value in inputs.items():
        session.machine.put(name, value)
    session.machine.pc = segment.start
    return LoadedMachine(controller, session, segment, runs_scheme, tuple(known))


def _offer_own_operations(mistake: Mistake, hint: str) -> None:
    """Once, at the first unknown operation that is not just misspelt."""
    for each in (mistake, *mistake.others):
        if isinstance(each, Mistake) and each.code == "unknown-operation" and not each.hints:
            each.hints.append(hint)
            return


def assemble_controller(
    controller: Controller, operations: Mapping[str, Operation], assemble: Callable[..., Segment] = assemble
) -> Segment:
    """Unless it is a listing, it lacks the prelude's private operations, and its `read` stops it at the end."""
    if not is_listing(controller):
        read = None if "eof-object?" in controller.operations else OPERATIONS["read"]
        operations = {
            name: READ_OR_STOP if each is read else each
            for name, each in operations.items()
            if not (name.startswith("%") and each is OPERATIONS.get(name))
        }
    if controller.mistakes:
        raise_together([*controller.mistakes, *find_mistakes(controller.statements, operations)])
    return assemble(controller.statements, operations)


def reset_continue(machine: Machine, segment: Segment) -> None:
    """Point `continue` at the end of the controller, for a bare subroutine to return to, unless it holds an input."""
    if machine.registers["continue"] is UNSET or isinstance(machine.registers["continue"], LabelValue):
        end = segment.end
        machine.registers["continue"] = segment.labels[end.labels[0]] if end.labels else LabelValue("end", end)


def check_register(name: str, known: Iterable[str], asker: str = "") -> None:
    known = list(dict.fromkeys(known))
    if name not in known:
        listed = " ".join(each for each in known if each != FLAG)
        hints = suggestions(name, known) or [f"its registers are: {listed}" if listed else "it has no registers"]
        raise SchemeError(f"{asker}the machine has no register {name}", hints=hints)


def parse_inputs(assignments: Iterable[str], *, fold_case: bool = False) -> dict[str, Value]:
    """What options like `--set a=206` say. A datum is not evaluated, so a quote before it is dropped."""
    inputs = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        name = name.strip().lower() if fold_case else name.strip()
        if not (name and equals):
            raise Error(f"--set needs REG=DATUM, but has {assignment}", hints=["for example: --set n=10"])
        data = read_all(source_from_text(f"--set {name}", text.strip().removeprefix("'")), fold_case=fold_case)
        if not data:
            raise Error(f"--set {name}= has no value", hints=[f"for example: --set {name}=10"])
        if len(data) > 1:
            hint = f"a list needs parentheses, and the shell needs quotes: --set '{name}=(1 2 3)'"
            if "=" in text:
                hint = "each register needs a --set of its own, as in --set a=206 --set b=40"
            raise Error(f"--set {name} takes one datum, but {brief(data[1][0])} is a second", data[1][1], hints=[hint])
        inputs[name] = plain(data[0][0])
    return inputs
