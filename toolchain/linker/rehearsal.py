"""Running a Scheme program quietly, for the sake of the machines that it makes.

A controller may be computed, and its operations are the program's procedures, so only running the program can say
what a machine is. But whoever asks for the machine does not want the program's own tests and dialogues. In a rehearsal
the program prints nothing, finds its input empty and changes no file. A top-level form that fails, or that does not
seem to end, is passed over.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from io import StringIO
from typing import NamedTuple

from runtime.data.environments import bindings, frames
from runtime.data.errors import Error, Exit, FileError, LimitError
from runtime.data.limits import OverLimit, Overrun
from runtime.data.source import Span
from runtime.data.values import EOF, NIL, Pair, String, Symbol, Value, make_list, symbol
from runtime.machine.addresses import LabelValue
from runtime.machine.context import Context
from runtime.machine.execution import UNSET
from runtime.machine.instructions import FLAG
from runtime.machine.notation import head_of, located_parts, parts_of
from runtime.machine.operations import Effect, Operation
from runtime.machine.procedures import CompiledProcedure
from runtime.machine.stack import DEFAULT_LIMIT
from runtime.operations.environments import Unbound
from runtime.operations.ports import Ports
from runtime.operations.reflection import current_span
from runtime.table import PRIMITIVES
from toolchain.linker.make_machine import MachineListener, SchemeMachine
from toolchain.linker.operations.user_operations import as_operation
from toolchain.linker.session import Session, is_definition
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.notations.quotations import Quotations
from toolchain.notations.recognition import defined_name

_STEPS_FOR_A_DEFINITION, _STEPS_FOR_AN_EXPRESSION = 20_000_000, 1_000_000
_MOST_MACHINES_IN_A_STEP = 200
_CHANGING_FILES = ("open-output-file", "delete-file")
_SIMULATOR = ("make-machine", "start", "get-register", "get-register-contents", "set-register-contents!")


class Birth(NamedTuple):
    """When a machine was made: in which step of the rehearsal, and after how many others in that step."""

    step: int
    earlier: int


@dataclass(eq=False)
class Made:
    """A machine that the program has made."""

    machine: SchemeMachine
    birth: Birth
    call: Span  # of make-machine
    variable: str | None = None  # the global variable that first held it
    inputs: dict[str, Value] | None = None  # its registers when it was first started


@dataclass
class Failure:
    """A top-level form that was passed over."""

    error: Error
    name: str | None  # what it was to define
    span: Span
    is_expected: bool  # it was one of the program's tests or dialogues, which a rehearsal may well upset


class _Input(StringIO):
    """An empty input that remembers being read."""

    was_read = False

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        self.was_read = True
        return ""


@dataclass(eq=False)
class Rehearsal(MachineListener):
    """One quiet run of a program. It ends when the program first starts the `wanted` machine.

    If none is wanted, the whole program runs but no machine does: `start` returns at once. The steps in `endless` are
    left out, and those that are found not to end are added to it, so that a later rehearsal does not wait for them.
    """

    forms: Sequence[tuple[Value, Span]]
    settings: Settings
    wanted: Birth | None = None
    endless: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.machines: list[Made] = []
        self.failures: list[Failure] = []
        self.definitions: list[tuple[Value, Span]] = []  # those of loaded files too
        self.own_simulator: Span | None = None  # the form that defined make-machine, if one did
        self._step = 0
        self._is_over = self._has_reached_wanted = False
        self._has_skipped_start = False  # in this step
        self._input = _Input()
        given = self.settings
        quiet = Settings(
            engine=given.engine,
            stack=given.stack,
            max_stack=max(given.max_stack, DEFAULT_LIMIT),
            fold_case=given.fold_case,
            seed=given.seed,
        )
        self.session = Session(quiet, Streams(self._input, StringIO(), StringIO()))
        self.session.context.supply(MachineListener, self)
        for name in _CHANGING_FILES:
            self.session.library.replace(name, self._held_back(PRIMITIVES[name]))

    def run(self) -> None:
        """Run the program's forms, and then try the calls of `make-machine` in procedures that it has not called."""
        with suppress(Exit):  # a file for MIT Scheme often ends with (exit)
            self._run_forms(self.forms)
        self._try_uncalled()

    def made(self, machine: SchemeMachine) -> None:
        if not self._is_over:
            birth = Birth(self._step, sum(each.birth.step == self._step for each in self.machines))
            if birth.earlier >= _MOST_MACHINES_IN_A_STEP:
                raise LimitError("too many machines")
            self.machines.append(Made(machine, birth, current_span(self.session.context)))
        machine.machine.limit_steps(self.session.machine.max_steps)

    def may_start(self, machine: SchemeMachine) -> bool:
        if self._is_over:
            return True
        made = next(each for each in reversed(self.machines) if each.machine is machine)
        if made.inputs is None:
            made.inputs = inputs_of(machine)
        if made.birth == self.wanted:
            self._has_reached_wanted = True
            raise Exit(0)
        self._has_skipped_start = self.wanted is None
        return not self._has_skipped_start

    def operations_of(self, machine: SchemeMachine) -> dict[str, Operation]:
        """A machine's own operations, in a form that a machine outside the program can use."""
        return {name: as_operation(self.session, name, procedure) for name, procedure in machine.procedures.items()}

    def go_live(self, context: Context) -> None:
        """End the rehearsal. From now on, the program's procedures use the console and the files of another run."""
        self._is_over = True
        own, ports = self.session.context, context.state(Ports)
        own.stdin, own.stdout, own.stderr = context.stdin, context.stdout, context.stderr
        own.state(Ports).output.stream = context.stdout  # the program may have kept its port in a variable
        own.supply(Ports, ports)
        self._allow_all(self.settings.max_steps)

    def _run_forms(self, forms: Sequence[tuple[Value, Span]]) -> None:
        for datum, span in forms:
            self.session.context.state(Quotations).add(span.source)
            match parts_of(datum):
                case [Symbol(name="load"), String(text=name)] if symbol("load") not in self.session.globals.defined:
                    self._load(name, span)
                case _:
                    if is_definition(datum):
                        self.definitions.append((datum, span))
                    self._run_step(datum, span)

    def _load(self, name: str, span: Span) -> None:
        """Each form of a loaded file is a step of its own, so that one which fails does not hide the rest."""
        try:
            forms = self.session.forms_to_load(name, span)
        except Error as error:
            error.span = error.span or span
            self.failures.append(Failure(error, None, span, is_expected=False))
        else:
            self._run_forms(forms)

    def _run_step(self, datum: Value, span: Span) -> None:
        self._step += 1
        if self._step in self.endless:
            return
        session, count = self.session, len(self.machines)
        uses_ours = symbol("make-machine") in session.globals.cells and not self.own_simulator
        self._allow_all(_STEPS_FOR_A_DEFINITION if is_definition(datum) else _STEPS_FOR_AN_EXPRESSION)
        self._input.was_read = self._has_skipped_start = False
        stop = session.evaluate(datum, span).stop
        if isinstance(stop, OverLimit):  # the user's limits are on the whole search, and not on one form
            raise Overrun(stop)
        if len(self.machines) > count:
            self._name_machines(self.machines[count:], defined_name(datum) if isinstance(stop, Error) else None)
        elif isinstance(stop, LimitError) and not self._has_skipped_start:
            self.endless.add(self._step)
        if not uses_ours:
            self._keep_our_simulator(span)
        if isinstance(stop, Error):
            is_upset = self._input.was_read or isinstance(stop, LimitError | _HeldBack)
            self.failures.append(Failure(stop, defined_name(datum), span, is_upset and not is_definition(datum)))
        elif isinstance(stop, Exit) and self._input.was_read and not self._has_reached_wanted:
            pass  # a driver loop has ended because its input is empty, and the program has not
        elif stop:
            raise stop

    def _keep_our_simulator(self, span: Span) -> None:
        """A program's own simulator cannot be looked into, so its interface is replaced by the built-in one."""
        scope = self.session.globals
        if symbol("make-machine") in scope.defined:
            self.own_simulator = self.own_simulator or span
            for name in _SIMULATOR:
                ours = self.session.library.value(name)
                if (cell := scope.cells.get(symbol(name))) and cell.value is not ours:
                    scope.define(symbol(name), ours)

    def _name_machines(self, new: Sequence[Made], being_defined: str | None) -> None:
        """`being_defined` is the variable that would have held the last one, if its definition had not failed."""
        unnamed = {each.machine: each for each in new}
        for name, value in bindings(self.session.globals.frame).items():
            if (machine := _machine_behind(value)) in unnamed:
                unnamed.pop(machine).variable = name.name
        new[-1].variable = new[-1].variable or being_defined

    def _try_uncalled(self) -> None:
        for datum, span in self.definitions.copy():
            for call, place, _ in calls_of_make_machine(datum, span):
                for attempt in _ways_to_reach(call, place, datum):
                    is_needed = self.wanted is None or self.wanted.step > self._step
                    if is_needed and not any(contains(place, each.call) for each in self.machines):
                        self._attempt(attempt, place, defined_name(datum))

    def _attempt(self, attempt: Value, place: Span, procedure: str | None) -> None:
        """Run a form that the program does not have. If it fails, that matters only to whoever wants its machine."""
        count = len(self.failures)
        with suppress(Exit):
            self._run_step(attempt, place)
        for failure in self.failures[count:]:
            failure.is_expected, failure.name = True, procedure
            if isinstance(failure.error, Unbound):
                failure.error.hints = [f"the program never calls {procedure}: add (define m ({procedure} ...)) to it"]

    def _allow_all(self, steps: int | None) -> None:
        for machine in (self.session.machine, *(each.machine.machine for each in self.machines)):
            machine.limit_steps(steps)

    def _held_back(self, operation: Operation) -> Operation:
        def call(context: Context, *arguments: Value) -> Value:
            if not self._is_over:
                raise _HeldBack(f"{operation.name}: no file is changed until the machine starts")
            return operation.apply(context, arguments)

        return Operation(operation.name, call, effect=Effect.CONTROLS, uses_context=True)


class _HeldBack(FileError):
    """An attempt to change a file during a rehearsal."""


def inputs_of(machine: SchemeMachine) -> dict[str, Value]:
    """What the program has put in a machine's registers, except what it read from the rehearsal's empty input."""
    registers = {name: machine.machine.registers[name] for name in (*machine.controller.all_registers, FLAG)}
    return {
        name: value
        for name, value in registers.items()
        if not (value is UNSET or value is EOF or isinstance(value, LabelValue))
    }


def calls_of_make_machine(datum: Value, span: Span) -> Iterator[tuple[Value, Span, str | None]]:
    """Each call that is written in a form, with its place and the variable that `define` or `let` binds to it."""
    pending: list[tuple[Value, Span, str | None]] = [(datum, span, None)]
    seen = set()
    while pending:
        datum, span, variable = pending.pop()
        parts = located_parts(datum, span)
        if not parts or datum in seen or head_of(datum) in ("quote", "quasiquote"):
            continue
        seen.add(datum)
        if head_of(datum) == "make-machine":
            yield datum, span, variable
        match head_of(datum), [part for part, _ in parts]:
            case "define" | "set!", [_, Symbol(name=name), _]:
                pending.append((parts[2][0], parts[2][1] or span, name))
            case None, [*bound] if all(len(parts_of(each)) == 2 and head_of(each) for each in bound):
                values = [(*located_parts(each, span)[1], head_of(each)) for each in reversed(bound)]
                pending += [(value, place or span, name) for value, place, name in values]
            case head, _:
                pending += [(part, place or span, None) for part, place in reversed(parts[2 * (head == "define") :])]


def _ways_to_reach(call: Value, place: Span, definition: Value) -> Iterator[Value]:
    """Forms that may run a call of `make-machine` that stands in a procedure which the program never calls.

    They are a call of the procedure, if it takes no arguments; the call alone; and the call after the definitions that
    come before it in the procedure's body.
    """
    header = parts_of(definition)[1]
    if not isinstance(header, Pair):
        return
    if header.cdr is NIL:
        yield make_list([header.car])
    yield call
    body = located_parts(definition, place)[2:]
    if before := [part for part, span in body if is_definition(part) and span and span.end <= place.start]:
        yield make_list([symbol("let"), NIL, *before, call])


def contains(outer: Span, inner: Span) -> bool:
    return outer.source is inner.source and outer.start <= inner.start < outer.end


def _machine_behind(value: Value) -> SchemeMachine | None:
    """The state of the machine that a value is, if it is one. The prelude's procedure has it in its environment."""
    if isinstance(value, CompiledProcedure) and value.name == "machine":
        if type(value.environment) is tuple:  # a flat closure
            return next((each for each in value.environment if isinstance(each, SchemeMachine)), None)
        for frame in frames(value.environment):
            if isinstance(state := bindings(frame).get(symbol("state")), SchemeMachine):
                return state
    return None
